package retail_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// receive reports cash while the source of rates is down, and leaves it down.
func receive(e *ft.Env, p retail.DepositParams) retail.Deposit {
	e.T.Helper()
	setDown(e, true, sandbox.ProviderRateSource)
	_, err := e.Till.Deposit(e.T.Context(), p)
	expectRetry(e.T, err)
	return expect(e.T, byReference(e, p), "received")
}

func byReference(e *ft.Env, p retail.DepositParams) retail.Deposit {
	e.T.Helper()
	found := ft.Must(e.Till.List(e.T.Context(), retail.ListParams{Network: p.Network, Reference: p.Reference}))(e.T).Data
	if len(found) != 1 {
		e.T.Fatalf("%d deposits have the reference %s", len(found), p.Reference)
	}
	return found[0]
}

func recoverRates(e *ft.Env) { setDown(e, false, sandbox.ProviderRateSource) }

func waiting(e *ft.Env, queue onramp.Queue) int {
	e.T.Helper()
	for _, row := range ft.Must(e.Core.Backlog(e.T.Context()))(e.T) {
		if row.Queue == queue {
			return row.Count
		}
	}
	e.T.Fatalf("the backlog has no queue %s", queue)
	return 0
}

func TestCashReportedInAnOutageIsJudgedAsOfItsArrival(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		for _, provider := range []sandbox.Provider{sandbox.ProviderRateSource, sandbox.ProviderCustomers} {
			for _, finish := range []func(retail.DepositParams){
				func(p retail.DepositParams) { e.Deposit(p) },
				func(retail.DepositParams) { e.Wait(10 * time.Minute) },
			} {
				k := open(e)
				e.Wait(50 * time.Minute)
				p, arrival := k.payment(e), e.Clock.Now()
				setDown(e, true, provider)
				for range 2 {
					_, err := e.Till.Deposit(t.Context(), p)
					expectRetry(t, err)
					e.Wait(13 * time.Hour)
				}
				d := expect(t, byReference(e, p), "received")
				ft.Equal(t, "waiting", waiting(e, onramp.QueueReceivedCash), 1)
				ft.Equal(t, "a late authorization", e.Authorize(p), d)

				setDown(e, false, provider)
				finish(p)
				ft.Equal(t, "received at", expect(t, reread(e, d), "applied").ReceivedAt, arrival)
				ft.Equal(t, "history", e.Happenings(d.ID), "received applied")
				ft.Equal(t, "resource", k.status(), k.done)
				ft.Equal(t, "transactions", len(purchases(e, k.customer)), 1)
				ft.Equal(t, "work left", ft.Must(e.Store.Get(t.Context(), store.Key{Kind: "deposit", ID: d.ID}))(t).Due, time.Time{})
			}
		}
	})
}

func TestReceivedCashGetsThePriceAndLimitsOfWhenItIsJudged(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	repriced, limited := cashInTicket(e), cashInTicket(e)
	first, second := receive(e, repriced.payment(e)), receive(e, limited.payment(e))
	setRate(e, "2")
	e.Edit(limited.customer, limitTo("199.99", time.Hour))
	recoverRates(e)
	e.Wait(time.Minute)

	expect(t, reread(e, first), "applied")
	ft.Equal(t, "crypto", purchases(e, repriced.customer)[0].Destination.AmountNet.String(), "384.00")
	expect(t, reread(e, second), "unapplied limit_exceeded")
	expect(t, e.Authorize(e.Payment(shop, limited.code, "100")), "authorized") // the hold has ended
}

func TestReceivedCashHoldsItsResourceAndDisplacesNoHold(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	free, taken := cashInTicket(e), cashInTicket(e)
	authorized := taken.payment(e)
	e.Authorize(authorized)
	p := free.payment(e)
	receive(e, p)

	expect(t, e.Authorize(free.payment(e)), "declined payment_in_progress")
	_, err := e.CashIns.Refresh(t.Context(), free.id, cashin.RefreshParams{})
	ft.Refused(t, err, onramp.ErrPaymentInProgress)
	p.Amount = ft.Dec("201")
	expect(t, e.Deposit(p), "unapplied reference_reused")

	expect(t, e.Deposit(taken.payment(e)), "unapplied payment_in_progress")
	expect(t, e.Deposit(authorized), "applied")
}

func TestCashCanBeReceivedAfterADeclinedOrLapsedAuthorization(t *testing.T) {
	e := ft.New(t, ft.Memory(t), shopWith(func(n *retail.Network) { n.HoldLifetime = time.Minute }))
	for asked, history := range map[string]string{"5000": "declined received applied", "200": "authorized lapsed received applied"} {
		p := e.Payment(shop, cashInTicket(e).code, asked)
		e.Authorize(p)
		e.Clock.Advance(time.Minute)
		p.Amount = ft.Dec("200")
		receive(e, p)
		recoverRates(e)
		ft.Equal(t, "history", e.Happenings(e.Deposit(p).ID), history)
	}
}

func TestCashThatNoProviderEverAnswersForGoesToAnOperator(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	d := receive(e, cashInTicket(e).payment(e))
	e.Wait(7*24*time.Hour - instant)
	expect(t, reread(e, d), "received")
	e.Wait(10 * time.Minute)
	expect(t, reread(e, d), "unapplied code_expired")
}

func TestCashIsReceivedWhenAProviderOutlastsTheTill(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	p := cashInTicket(e).payment(e)
	ctx, hangUp := context.WithCancel(t.Context())
	defer hangUp()
	slow := e.Instance(func(w *sandbox.Wiring) {
		w.Core.Customers = onramp.CustomersFunc(func(ctx context.Context, _ string) (onramp.Customer, error) {
			e.Clock.Advance(time.Hour) // the code expires meanwhile
			hangUp()
			return onramp.Customer{}, ctx.Err()
		})
	})
	_, err := slow.Till.Deposit(ctx, p)
	expectRetry(t, err)
	expect(t, byReference(e, p), "received")
	expect(t, e.Deposit(p), "applied")
}

func withoutShop(w *sandbox.Wiring) { w.Retail.Networks = w.Retail.Networks[:1] }

func TestAProcessThatLacksTheNetwork(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	fresh, forgotten := cashInTicket(e).payment(e), e.Payment(shop, "no such", "200")
	e.Authorize(forgotten)
	lacking := readOnly(e, withoutShop)
	for name, test := range map[string]struct {
		payment retail.DepositParams
		want    string // for Authorize, Deposit and Void
	}{
		"a known code":      {fresh, "unavailable unavailable invalid_argument"},
		"a known reference": {forgotten, "unavailable unavailable unavailable"},
		"neither":           {e.Payment(shop, "no such", "200"), "invalid_argument invalid_argument invalid_argument"},
	} {
		var got []string
		for _, action := range []retail.Action{"authorize", retail.ActionDeposit, retail.ActionVoid} {
			got = append(got, done(act(lacking, action, test.payment, "")))
		}
		ft.Equal(t, name, got, strings.Fields(test.want))
	}

	d := receive(e, fresh)
	recoverRates(e)
	e.Instance(withoutShop).Wait(time.Minute)
	expect(t, reread(e, d), "received")
	e.Wait(0)
	expect(t, reread(e, d), "applied")
}

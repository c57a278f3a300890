package retail_test

import (
	"strings"
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

const holdLifetime = 12 * time.Hour

func setRate(e *ft.Env, rate string) {
	ft.Must(0, e.World.SetQuote(e.T.Context(), "usdc", pricing.Quote{Rate: ft.Dec(rate)}))(e.T)
}

func setDown(e *ft.Env, down bool, providers ...sandbox.Provider) {
	for _, provider := range providers {
		ft.Must(0, e.World.SetDown(e.T.Context(), provider, down))(e.T)
	}
}

func TestAHoldIsHonouredWhateverHasChanged(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		k := open(e)
		p := k.payment(e)
		setRate(e, "0.5")
		expect(t, e.Authorize(p), "authorized")

		setRate(e, "0.25")
		e.Edit(k.customer, failKYC)
		e.Wait(holdLifetime - instant)
		setDown(e, true, sandbox.ProviderCustomers, sandbox.ProviderRateSource)
		p.LocationID = "loc_elsewhere"
		stricter := e.Instance(shopWith(func(n *retail.Network) { n.Maximum, n.Limits[0].Amount = ft.Dec("1"), ft.Dec("1") }))
		d := expect(t, stricter.Deposit(p), "applied")
		setDown(e, false, sandbox.ProviderCustomers, sandbox.ProviderRateSource)

		ft.Equal(t, "resource", k.status(), k.done)
		ft.Equal(t, "rate", ft.Must(e.Transactions.Get(t.Context(), d.TransactionID))(t).Rates.ExchangeRate.String(), "0.5000")
	})
}

func TestWhatReleasesAHold(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		for want, release := range map[string]func(retail.DepositParams){
			"voided": func(p retail.DepositParams) { ft.Must(void(e, p))(t) },
			"unapplied amount_mismatch": func(p retail.DepositParams) {
				p.Amount = ft.Dec("199")
				e.Deposit(p)
			},
			"lapsed": func(retail.DepositParams) { e.Clock.Advance(time.Minute) },
		} {
			k := open(e)
			p := k.payment(e)
			d := e.Authorize(p)
			e.Clock.Advance(time.Minute - instant)
			expect(t, e.Authorize(k.payment(e)), "declined payment_in_progress")
			release(p)
			expect(t, reread(e, d), want)
			expect(t, e.Deposit(k.payment(e)), "applied")
		}
	}, shopWith(func(n *retail.Network) { n.HoldLifetime = time.Minute }))
}

func TestAResourceExpiresAsSoonAsItsHoldEnds(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		voided, lapsing := open(e), open(e)
		p := voided.payment(e)
		e.Authorize(p)
		d := e.Authorize(lapsing.payment(e))
		expired := func() [2]bool {
			return [2]bool{strings.EqualFold(voided.status(), "expired"), strings.EqualFold(lapsing.status(), "expired")}
		}

		e.Wait(holdLifetime - instant)
		ft.Equal(t, "while held", expired(), [2]bool{false, false})
		ft.Must(void(e, p))(t)
		ft.Equal(t, "after the void", expired(), [2]bool{true, false})
		e.Clock.Advance(instant)
		ft.Equal(t, "after the lapse", expired(), [2]bool{true, true})

		read := expect(t, reread(e, d), "lapsed")
		ft.Equal(t, "before the worker", e.Happenings(d.ID), "authorized")
		e.Wait(time.Minute)
		ft.Equal(t, "after the worker", e.Happenings(d.ID), "authorized lapsed")
		ft.Equal(t, "stored", reread(e, d), read)
	})
}

func TestCashAfterALapseIsPricedOnTheSpot(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		k := open(e)
		p := k.payment(e)
		setRate(e, "1")
		e.Authorize(p)
		setRate(e, "2")
		e.Clock.Advance(time.Minute)
		d := e.Deposit(p)
		ft.Equal(t, "history", e.Happenings(d.ID), "authorized lapsed applied")
		ft.Equal(t, "rate", purchases(e, k.customer)[0].Rates.ExchangeRate.String(), "2.0000")
	}, shopWith(func(n *retail.Network) { n.HoldLifetime = time.Minute }))
}

func TestALateMessageLeavesANewerHoldAlone(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		for _, late := range []retail.Action{retail.ActionVoid, retail.ActionDeposit} {
			k := open(e)
			old, newer := k.payment(e), k.payment(e)
			e.Authorize(old)
			ahead(e, time.Minute, func() { expect(t, e.Authorize(newer), "authorized") })
			// By this clock the old hold still stands.
			want := map[retail.Action]string{"void": "voided", "deposit": "unapplied payment_in_progress"}[late]
			expect(t, ft.Must(act(e, late, old, ""))(t), want)
			expect(t, e.Authorize(k.payment(e)), "declined payment_in_progress")
			expect(t, e.Deposit(newer), "applied")
			ft.Equal(t, "transactions", len(purchases(e, k.customer)), 1)
		}
	}, shopWith(func(n *retail.Network) { n.HoldLifetime = time.Minute }))
}

func TestASlowClockDoesNotUndoAnExpiry(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		k := open(e)
		p := k.payment(e)
		e.Authorize(p)
		ahead(e, holdLifetime, func() { expect(t, e.Deposit(k.payment(e)), "unapplied code_expired") })

		d := expect(t, e.Deposit(p), "unapplied code_expired")
		ft.Equal(t, "history", e.Happenings(d.ID), "authorized lapsed unapplied")
		ft.Equal(t, "resource", strings.ToLower(k.status()), "expired")
	})
}

func TestASlowClockDoesNotPayAnUpdatedTemplateAtItsOldPrice(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		k := templateTicket(e)
		p := k.payment(e)
		e.Authorize(p)
		ahead(e, time.Minute, func() {
			ft.Must(e.Templates.Update(t.Context(), k.id, ordertemplate.UpdateParams{Amount: new(ft.Dec("300"))}))(t)
		})
		expect(t, e.Deposit(p), "unapplied amount_mismatch")
	}, shopWith(func(n *retail.Network) { n.HoldLifetime = time.Minute }))
}

package retail_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// wrapped hides the deliverer's look-up and cancel, as a host's wrapper may.
func wrapped(w *sandbox.Wiring) {
	w.Transactions.Deliverer = struct{ transaction.Deliverer }{w.Transactions.Deliverer}
}

func as(actor string) onramp.Audit { return onramp.Audit{Actor: actor} }

func TestReturnedCashBuysNothingAfterARestore(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	k := cashInTicket(e)
	p, after := k.payment(e), restored(e)
	e.Edit(k.customer, failKYC)
	ft.Must(e.Till.Return(t.Context(), e.Deposit(p).ID, ft.Operator()))(t)
	e.Edit(k.customer, func(c *sandbox.Customer) { c.KYC = onramp.KYCApproved })

	d := expect(t, after.Deposit(p), "applied")
	after.Wait(time.Minute)
	ft.Equal(t, "deliveries", deliveries(e, k.customer), 0)
	ft.Equal(t, "a second refund", done(after.Transactions.CompleteRefund(t.Context(), d.TransactionID, ft.Operator())), "override_required")
}

func TestCashIsNotHandedBackTwiceAfterARestore(t *testing.T) {
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	after, failing := restored(e), cashInTicket(e)
	e.Edit(failing.customer, func(c *sandbox.Customer) { c.Delivery = sandbox.Refuse })
	returned, refunded := e.Payment(shop, "0", "50"), failing.payment(e)
	ft.Must(e.Till.Return(ctx, e.Deposit(returned).ID, ft.Operator()))(t)
	purchase := e.Deposit(refunded).TransactionID
	e.Wait(time.Minute)
	ft.Must(e.Transactions.CompleteRefund(ctx, purchase, ft.Operator()))(t)

	for _, p := range []retail.DepositParams{returned, refunded} {
		d := expect(t, after.Deposit(p), "unapplied unknown_code")
		setDown(e, true, sandbox.ProviderDeliverer)
		ft.Equal(t, "in an outage", done(after.Till.Return(ctx, d.ID, ft.Operator())), "outcome_unknown")
		setDown(e, false, sandbox.ProviderDeliverer)
		ft.Equal(t, "after it", done(after.Till.Return(ctx, d.ID, ft.Operator())), "override_required")
		ft.Must(after.Till.Return(ctx, d.ID, overriding()))(t)
	}
}

type custodian interface {
	transaction.Deliverer
	transaction.Finder
	transaction.Canceller
}

// mute cancels, and loses the answer.
type mute struct{ custodian }

func (m mute) CancelDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	_, _ = m.custodian.CancelDelivery(ctx, key)
	return transaction.DeliveryResult{}, errors.New("no answer")
}

func TestAReturnKnowsItsOwnCancel(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	_, d := reach(e, retail.StatusUnapplied)
	unanswered := e.Instance(func(w *sandbox.Wiring) {
		own, _ := w.Transactions.Deliverer.(custodian)
		w.Transactions.Deliverer = mute{own}
	})
	ft.Equal(t, "answers", []string{
		done(unanswered.Till.Return(t.Context(), d.ID, ft.Operator())), done(e.Till.Return(t.Context(), d.ID, ft.Operator())),
	}, []string{"outcome_unknown", "done"})
}

func TestAReturnThatHasBegunCanOnlyBeFinished(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx := t.Context()
		_, d := reach(e, retail.StatusUnapplied)
		setDown(e, true, sandbox.ProviderDeliverer)
		ft.Equal(t, "return", done(e.Till.Return(ctx, d.ID, ft.Operator())), "outcome_unknown")
		setDown(e, false, sandbox.ProviderDeliverer)

		ft.Equal(t, "returning", expect(t, reread(e, d), "unapplied wrong_location").Returning, true)
		ft.Equal(t, "waiting", waiting(e, onramp.QueueUnappliedCash), 1)
		ft.Equal(t, "allowed", ft.Must(e.Till.Allowed(ctx, d.ID))(t), []retail.Action{retail.ActionReturn, retail.ActionFreeze})
		ft.Equal(t, "apply", done(e.Till.Apply(ctx, d.ID, overriding())), "invalid_transition")

		d = expect(t, ft.Must(e.Till.Return(ctx, d.ID, ft.Operator()))(t), "returned wrong_location")
		ft.Equal(t, "returning", d.Returning, false)
		ft.Equal(t, "history", e.Happenings(d.ID), "unapplied returned")
	})
}

func TestAReturnThatLosesToAnApplyCancelsNothing(t *testing.T) {
	t.Parallel()
	endings := []string{"returned wrong_location | invalid_transition", "invalid_transition | applied"}
	race(t, endings, func(e *ft.Env) (a, b call, check verdict) {
		p, d := reach(e, retail.StatusUnapplied)
		return sending(retail.ActionReturn, p, d.ID), sending(retail.ActionApply, p, d.ID), func(t *testing.T, ending string) {
			e.Wait(time.Minute)
			ft.Equal(t, "deliveries", deliveries(e, d.CustomerID), slices.Index(endings, ending))
		}
	})
}

func TestAReturnNeedsTheOverrideIfTheDelivererCannotCancel(t *testing.T) {
	e := ft.New(t, ft.Memory(t), wrapped)
	_, d := reach(e, retail.StatusUnapplied)
	ft.Equal(t, "return", done(readOnly(e, wrapped).Till.Return(t.Context(), d.ID, ft.Operator())), "override_required")
	expect(t, ft.Must(e.Till.Return(t.Context(), d.ID, overriding()))(t), "returned wrong_location")
}

func TestCashThatTheShopMayHaveHandedBackIsReturnedOnlyWithTheOverride(t *testing.T) {
	for name, arrange := range map[string]func(*ft.Env, retail.DepositParams){
		"voided first": func(e *ft.Env, p retail.DepositParams) { ft.Must(void(e, p))(t) },
		"voided later": func(e *ft.Env, p retail.DepositParams) { e.Deposit(p); refuseVoid(e, p) },
		"reversed":     func(e *ft.Env, p retail.DepositParams) { reverse(e, e.Deposit(p)) },
	} {
		e := ft.New(t, ft.Memory(t))
		p := e.Payment(shop, "0", "50")
		arrange(e, p)
		id := e.Deposit(p).ID
		ft.Equal(t, name, []string{done(e.Till.Return(t.Context(), id, ft.Operator())), done(e.Till.Return(t.Context(), id, overriding()))},
			[]string{"override_required", "done"})
	}
}

func TestAReturnJoinsNoHostTransaction(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	_, d := reach(e, retail.StatusUnapplied)
	joined := onramp.WithTx(t.Context(), store.Tx{Store: e.Store})
	ft.Equal(t, "return", ft.Fault(e.Till.Return(joined, d.ID, overriding())), "invalid_argument ctx")
	ft.Must(e.Till.Apply(t.Context(), d.ID, ft.Operator()))(t)
	e.Wait(time.Minute)
	ft.Equal(t, "deliveries", deliveries(e, d.CustomerID), 1)
}

func TestWhichSumsTakeTwoPeople(t *testing.T) {
	for name, test := range map[string]struct{ setting, cash, want string }{
		"twice the maximum": {"0", "1000.00", "done"},
		"a cent more":       {"0", "1000.01", "approval_required"},
		"a higher setting":  {"5000", "5000.00", "done"},
		"a lower setting":   {"50", "50.01", "approval_required"},
	} {
		e := ft.New(t, ft.Memory(t), func(w *sandbox.Wiring) { w.Retail.Networks[0].SecondPersonAbove = ft.Dec(test.setting) })
		owner := e.CashIn(e.Customer(), greenDot).ID
		applied, returned := e.Deposit(e.Payment(greenDot, "0", test.cash)), e.Deposit(e.Payment(greenDot, "0", test.cash))
		preview := ft.Must(e.Till.Preview(t.Context(), applied.ID, retail.PreviewParams{ResourceID: owner}))(t)
		ft.Equal(t, name+": previewed", preview.TakesTwo, test.want != "done")
		ft.Equal(t, name, []string{
			done(e.Till.ApplyTo(t.Context(), applied.ID, retail.ApplyToParams{ResourceID: owner, Audit: overriding()})),
			done(e.Till.Return(t.Context(), returned.ID, overriding())),
		}, []string{test.want, test.want})
	}
}

func lastPeople(e *ft.Env, d retail.Deposit) []string {
	history := e.History(d.ID)
	last := history[len(history)-1]
	return []string{string(last.Name), last.RequestedBy, last.Actor}
}

func TestTwoPeopleMustAgreeOnWhoGetsWhat(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, d := t.Context(), e.Deposit(e.Payment(greenDot, "0", "20000"))
		template, stranger := templateTicket(e), cashInTicket(e)
		apply := func(actor, resource string) string {
			return done(e.Till.ApplyTo(ctx, d.ID, retail.ApplyToParams{ResourceID: resource, Audit: as(actor)}))
		}
		answers := []string{apply("ann", template.id), apply("ann", template.id), apply("bob", stranger.id), done(e.Till.Return(ctx, d.ID, as("bob")))}
		elsewhere := ft.USDC()
		elsewhere.Wallet.ID = "wlt_other"
		ft.Must(e.Templates.Update(ctx, template.id, ordertemplate.UpdateParams{Destination: &elsewhere}))(t)
		ft.Equal(t, "answers", append(answers, apply("bob", template.id)), slices.Repeat([]string{"approval_required"}, 5))
		ft.Equal(t, "deposit", reread(e, d), d)

		ft.Equal(t, "the second person", apply("cy", template.id), "done")
		ft.Equal(t, "event", lastPeople(e, d), []string{"deposit.applied", "bob", "cy"})
	})
}

func TestAnAgreedReturnOutlastsAnOutage(t *testing.T) {
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	d := e.Deposit(e.Payment(greenDot, "0", "20000"))
	setDown(e, true, sandbox.ProviderDeliverer)
	ft.Equal(t, "answers", []string{done(e.Till.Return(ctx, d.ID, as("ann"))), done(e.Till.Return(ctx, d.ID, as("bob")))},
		[]string{"approval_required", "outcome_unknown"})
	setDown(e, false, sandbox.ProviderDeliverer)
	ft.Must(e.Till.Return(ctx, d.ID, as("ann")))(t)
	ft.Equal(t, "event", lastPeople(e, d), []string{"deposit.returned", "bob", "ann"})
}

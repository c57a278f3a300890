package retail_test

import (
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func TestApplyBuysOnTheResourcesTermsAtTodaysRate(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		k := cashInTicket(e)
		e.Deposit(k.payment(e))
		before := ft.Must(e.CashIns.Get(t.Context(), k.id))(t)
		p := e.Payment(shop, k.code, "100")
		d := expect(t, e.Deposit(p), "unapplied already_paid")

		setRate(e, "2")
		noFees := e.Instance(func(w *sandbox.Wiring) { w.Pricing.OMSFees = nil })
		d = expect(t, ft.Must(noFees.Till.Apply(t.Context(), d.ID, ft.Operator()))(t), "applied")
		txn := ft.Must(e.Transactions.Get(t.Context(), d.TransactionID))(t)
		ft.Equal(t, "transaction",
			[]string{txn.CashInID, txn.DepositID, txn.Source.AmountGross.String(), txn.Source.FeesDeducted.Total.String(), txn.Destination.AmountNet.String()},
			[]string{k.id, d.ID, "100.00", "5.00", "190.00"})
		ft.Equal(t, "cash-in", ft.Must(e.CashIns.Get(t.Context(), k.id))(t), before)
		ft.Equal(t, "the till's repeat", e.Deposit(p), d)

		e.Wait(0)
		ft.Equal(t, "deliveries", ft.Must(e.World.Tally(t.Context(), k.customer))(t).Deliveries, 2)
	})
}

func TestApplyLeavesALiveCodePayable(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		k := templateTicket(e)
		d := e.Deposit(e.Payment(shop, k.code, "150"))
		ft.Must(e.Till.Apply(t.Context(), d.ID, ft.Operator()))(t)
		ft.Equal(t, "origin", purchases(e, k.customer)[0].OrderTemplateID, k.id)
		expect(t, e.Deposit(k.payment(e)), "applied")
	})
}

func TestCashThatCannotBeAppliedCanBeReturned(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ineligible := cashInTicket(e)
		e.Edit(ineligible.customer, failKYC)
		for code, p := range map[onramp.ErrorCode]retail.DepositParams{
			onramp.ErrInvalidTransition:   e.Payment(shop, "no such", "200"),
			onramp.ErrCustomerNotEligible: ineligible.payment(e),
			onramp.ErrFeesExceedAmount:    e.Payment(shop, cashInTicket(e).code, "1"),
		} {
			d := e.Deposit(p)
			allowed := ft.Must(e.Till.Allowed(t.Context(), d.ID))(t)
			ft.Equal(t, "apply is offered", slices.Contains(allowed, retail.ActionApply), d.ResourceID != "")
			_, err := readOnly(e).Till.Apply(t.Context(), d.ID, ft.Operator())
			ft.Refused(t, err, code)
			expect(t, ft.Must(e.Till.Return(t.Context(), d.ID, ft.Operator()))(t), "returned "+string(d.Reason))
		}
	})
}

func TestASettlementsEventNamesTheOperator(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		for _, action := range []retail.Action{retail.ActionApply, retail.ActionReturn} {
			p, d := reach(e, retail.StatusUnapplied)
			e.Clock.Advance(time.Minute)
			d = ft.Must(act(e, action, p, d.ID))(t)
			event := e.History(d.ID)[1]
			ft.Equal(t, "audit", onramp.Audit{Actor: event.Actor, Note: event.Note}, ft.Operator())
			ft.Equal(t, "data", ft.Must(onramp.EventData[retail.Deposit](event))(t), d)
			ft.Equal(t, "updated at", d.UpdatedAt, e.Clock.Now())
		}
	})
}

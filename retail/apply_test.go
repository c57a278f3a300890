package retail_test

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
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

func TestApplyPassesALimitOrAPolicyOnlyKnowingly(t *testing.T) {
	declining := policies(retail.PolicyFunc(func(_ context.Context, p retail.Proposal) (retail.Decision, error) {
		return retail.Decision{Decline: p.Amount.Equal(ft.Dec("66"))}, nil
	}))
	for name, test := range map[string]struct {
		amount        string
		typo, another bool // the code is mistyped; the cash is applied to another customer
		reason, want  string
	}{
		"within the limit":           {"300", true, false, "unknown_code", "done"},
		"over the customer's":        {"300.01", true, false, "unknown_code", "override_required"},
		"the reason says so":         {"400", false, false, "limit_exceeded", "done"},
		"but of another customer":    {"400", false, true, "limit_exceeded", "override_required"},
		"hidden by another reason":   {"1200", false, false, "above_maximum", "override_required"},
		"declined by a policy":       {"66", true, false, "unknown_code", "override_required"},
		"declined, as the reason is": {"66", false, false, "declined", "done"},
		"declined for another":       {"66", false, true, "declined", "override_required"},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t), declining)
			open := func() cashin.CashIn { return e.CashIn(e.Customer(limitTo("300", time.Hour)), shop) }
			owner := open()
			p := e.Payment(shop, owner.Instructions.Code, test.amount)
			if test.typo {
				p.Code = "0"
			} else if test.another {
				owner = open()
			}
			d := expect(t, e.Deposit(p), "unapplied "+test.reason)
			ft.Equal(t, "apply", done(e.Till.ApplyTo(t.Context(), d.ID, retail.ApplyToParams{ResourceID: owner.ID, Audit: ft.Operator()})), test.want)
			if test.want != "done" {
				ft.Must(e.Till.ApplyTo(t.Context(), d.ID, retail.ApplyToParams{ResourceID: owner.ID, Audit: overriding()}))(t)
			}
		})
	}
}

func TestAppliedCashCountsTowardsALimitFromThen(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		customer := e.Customer()
		d := expect(t, e.Deposit(spend(e, customer, "2000")), "unapplied above_maximum")
		e.Wait(72 * time.Hour)
		ft.Equal(t, "the network's limit", done(e.Till.Apply(t.Context(), d.ID, ft.Operator())), "override_required")
		ft.Must(e.Till.Apply(t.Context(), d.ID, overriding()))(t)
		e.Wait(24*time.Hour - instant)
		expect(t, e.Authorize(spend(e, customer, "10")), "declined limit_exceeded")
		e.Wait(instant)
		expect(t, e.Authorize(spend(e, customer, "10")), "authorized")
	})
}

func TestRaceOfTwoAppliesUnderOneLimit(t *testing.T) {
	t.Parallel()
	race(t, []string{"applied | override_required", "override_required | applied"}, func(e *ft.Env) (a, b call, check verdict) {
		code := e.Template(e.Customer(limitTo("500", time.Hour)), shop, "200").Barcode
		first, second := e.Deposit(e.Payment(shop, code, "300")), e.Deposit(e.Payment(shop, code, "300"))
		none := retail.DepositParams{}
		return sending(retail.ActionApply, none, first.ID), sending(retail.ActionApply, none, second.ID), boughtOnceIf(e, first.CustomerID, "")
	})
}

func TestApplyBuysOnlyWhatWasConfirmed(t *testing.T) {
	sendTo := func(to onramp.Destination) func(*ft.Env, *string) {
		return func(e *ft.Env, id *string) {
			ft.Must(e.Templates.Update(e.T.Context(), *id, ordertemplate.UpdateParams{Destination: &to}))(e.T)
		}
	}
	rate := func(rate string) func(*ft.Env, *string) { return func(e *ft.Env, _ *string) { setRate(e, rate) } }
	for name, test := range map[string]struct {
		change func(e *ft.Env, resourceID *string)
		want   string
	}{
		"a rate 0.5 % lower":  {rate("0.995"), "done"},
		"a rate 0.5 % higher": {rate("1.005"), "done"},
		"a lower rate":        {rate("0.9949"), "terms_changed"},
		"a higher rate":       {rate("1.0051"), "terms_changed"},
		"another asset":       {sendTo(onramp.Destination{Asset: "eth", Network: "ethereum", Wallet: ft.USDC().Wallet}), "terms_changed"},
		"another wallet":      {sendTo(onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_other"}}), "terms_changed"},
		"another customer":    {func(e *ft.Env, id *string) { *id = templateTicket(e).id }, "terms_changed"},
	} {
		e := ft.New(t, ft.Memory(t))
		id, d := templateTicket(e).id, e.Deposit(e.Payment(shop, "0", "120"))
		seen := ft.Must(e.Till.Preview(t.Context(), d.ID, retail.PreviewParams{ResourceID: id}))(t).Terms
		test.change(e, &id)
		ft.Equal(t, name, done(e.Till.ApplyTo(t.Context(), d.ID, retail.ApplyToParams{ResourceID: id, Confirmed: &seen, Audit: overriding()})), test.want)
	}
}

func TestAnOwnerCanBeGivenByTheirCode(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	for _, k := range []ticket{cashInTicket(e), templateTicket(e)} {
		d := e.Deposit(e.Payment(shop, "0", "120"))
		typed := " " + strings.ReplaceAll(k.code, " ", "-")
		ft.Equal(t, "previewed", ft.Must(e.Till.Preview(t.Context(), d.ID, retail.PreviewParams{ResourceID: typed}))(t).ResourceID, k.id)
		ft.Equal(t, "applied to", ft.Must(e.Till.ApplyTo(t.Context(), d.ID, retail.ApplyToParams{ResourceID: typed, Audit: ft.Operator()}))(t).ResourceID, k.id)

		elsewhere := e.Deposit(e.Payment(greenDot, "0", "120"))
		ft.Equal(t, "another network's code", ft.Fault(e.Till.Preview(t.Context(), elsewhere.ID, retail.PreviewParams{ResourceID: k.code})), "invalid_argument resource")
	}
}

func TestCashForACancelledCodeNeedsTheOverride(t *testing.T) {
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	k, other := cashInTicket(e), cashInTicket(e)
	earlier := expect(t, e.Deposit(e.Payment(shop, k.code, "1000.01")), "unapplied above_maximum")
	ft.Must(e.CashIns.Cancel(ctx, k.id, ft.Operator()))(t)
	expect(t, e.Authorize(k.payment(e)), "declined code_cancelled")
	later, stray := expect(t, e.Deposit(k.payment(e)), "unapplied code_cancelled"), e.Deposit(e.Payment(shop, "0", "200"))
	for _, apply := range [][2]string{{earlier.ID, ""}, {later.ID, ""}, {later.ID, other.id}, {stray.ID, k.id}} {
		ft.Equal(t, "apply", done(e.Till.ApplyTo(ctx, apply[0], retail.ApplyToParams{ResourceID: apply[1], Audit: ft.Operator()})), "override_required")
	}
	expect(t, ft.Must(e.Till.Apply(ctx, earlier.ID, overriding()))(t), "applied")
	expect(t, ft.Must(e.Till.Return(ctx, later.ID, ft.Operator()))(t), "returned code_cancelled")
}

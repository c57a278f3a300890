package retail_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func overriding() onramp.Audit {
	audit := ft.Operator()
	audit.Override = true
	return audit
}

func refuseVoid(e *ft.Env, p retail.DepositParams) {
	e.T.Helper()
	_, err := void(e, p)
	ft.Refused(e.T, err, onramp.ErrInvalidTransition)
}

func at(store string, p retail.DepositParams) retail.DepositParams {
	p.LocationID = store
	return p
}

func TestWhenApplyNeedsTheOverride(t *testing.T) {
	const ownStore, otherStore = "loc_cornershop_1", "loc_cornershop_2"
	type arrange func(*ft.Env, retail.DepositParams) retail.Deposit
	paidTwice := func(store string) arrange {
		return func(e *ft.Env, p retail.DepositParams) retail.Deposit {
			e.Deposit(p)
			return e.Deposit(at(store, e.Payment(shop, p.Code, "200")))
		}
	}
	reusing := func(e *ft.Env, p retail.DepositParams) retail.Deposit {
		p.Amount = ft.Dec("20")
		return e.Deposit(p)
	}
	for name, test := range map[string]struct {
		arrange             arrange
		outcome             string
		needed, voidRefused bool
	}{
		"cash, then a void": {func(e *ft.Env, p retail.DepositParams) retail.Deposit {
			p.Amount = ft.Dec("1200")
			defer refuseVoid(e, p)
			return e.Deposit(p)
		}, "unapplied above_maximum", true, true},
		"a void, then cash": {func(e *ft.Env, p retail.DepositParams) retail.Deposit {
			ft.Must(void(e, p))(e.T)
			return e.Deposit(p)
		}, "unapplied voided", true, false},
		"received cash, then a void": {func(e *ft.Env, p retail.DepositParams) retail.Deposit {
			d := receive(e, p)
			refuseVoid(e, p)
			recoverRates(e)
			e.Wait(time.Minute)
			expect(e.T, e.Authorize(e.Payment(shop, p.Code, "200")), "authorized") // the hold has ended
			return d
		}, "unapplied voided", true, true},
		"a reused reference, then a void": {func(e *ft.Env, p retail.DepositParams) retail.Deposit {
			e.Deposit(p)
			defer refuseVoid(e, p)
			return reusing(e, p)
		}, "unapplied reference_reused", true, true},
		"a void, then a reused reference": {func(e *ft.Env, p retail.DepositParams) retail.Deposit {
			e.Deposit(p)
			refuseVoid(e, p)
			return reusing(e, p)
		}, "unapplied reference_reused", true, true},
		"another store, hidden by the reason": {paidTwice(otherStore), "unapplied already_paid", true, false},
		"the same store":                      {paidTwice(ownStore), "unapplied already_paid", false, false},
		"the same store, by its reference":    {paidTwice("cornershop-1"), "unapplied already_paid", false, false},
		"no store":                            {paidTwice(""), "unapplied already_paid", false, false},
		"another store, shown by the reason": {func(e *ft.Env, p retail.DepositParams) retail.Deposit {
			return e.Deposit(at(otherStore, p))
		}, "unapplied wrong_location", false, false},
	} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			d := expect(t, reread(e, test.arrange(e, cashInTicket(e).payment(e))), test.outcome)
			ft.Equal(t, "void refused", d.VoidRefused, test.voidRefused)
			preview := ft.Must(readOnly(e).Till.Preview(t.Context(), d.ID, retail.PreviewParams{}))(t)
			ft.Equal(t, "previewed", preview.OverrideReason != "", test.needed)

			audit := ft.Operator()
			if test.needed {
				ft.Equal(t, "refusal", ft.Fault(readOnly(e).Till.Apply(t.Context(), d.ID, audit)), "override_required override")
				audit = overriding()
			}
			d = expect(t, ft.Must(e.Till.Apply(t.Context(), d.ID, audit))(t), "applied")
			e.Wait(0)
			txn := ft.Must(e.Transactions.Get(t.Context(), d.TransactionID))(t)
			ft.Equal(t, "transaction", txn.Status, transaction.StatusCompleted)
			ft.Equal(t, "previewed crypto", preview.Destination.AmountNet, txn.Destination.AmountNet)
		})
	}
}

func TestAVoidHoldsAPurchaseThatWaitsForItsInitiator(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	k := templateTicket(e)
	e.Edit(k.customer, func(c *sandbox.Customer) { c.Initiation = sandbox.StayPending })
	p := k.payment(e)
	e.Deposit(p)
	refuseVoid(e, p)
	e.Edit(k.customer, func(c *sandbox.Customer) { c.Initiation = sandbox.Succeed })
	e.Wait(time.Minute)
	ft.Equal(t, "sub-status", purchases(e, k.customer)[0].SubStatus, transaction.SubStatusUnderReview)
	ft.Equal(t, "deliveries", deliveries(e, k.customer), 0)
}

func deliveries(e *ft.Env, customerID string) int {
	e.T.Helper()
	return ft.Must(e.World.Tally(e.T.Context(), customerID))(e.T).Deliveries
}

func TestStrayCashReachesItsOwner(t *testing.T) {
	inBothFlows(t, func(t *testing.T, e *ft.Env, open func(*ft.Env) ticket) {
		stranger := cashInTicket(e)
		e.Deposit(stranger.payment(e))
		for _, code := range []string{"no such", stranger.code} {
			owner, p := open(e), e.Payment(shop, code, "300")
			live := owner.status()
			d := ft.Must(e.Till.ApplyTo(t.Context(), e.Deposit(p).ID, retail.ApplyToParams{ResourceID: owner.id, Audit: ft.Operator()}))(t)
			ft.Equal(t, "owner", []string{expect(t, d, "applied").CustomerID, d.ResourceID}, []string{owner.customer, owner.id})
			ft.Equal(t, "the till's repeat", e.Deposit(p), d)
			ft.Equal(t, "resource", owner.status(), live)
			ft.Equal(t, "headroom", headroom(e, owner.customer, shop), "1200.00")
			e.Wait(0)
			ft.Equal(t, "deliveries", deliveries(e, owner.customer), 1)
		}
		ft.Equal(t, "the stranger's deliveries", deliveries(e, stranger.customer), 1)
	})
}

func TestApplyToChecksTheNamedResource(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	barred, elsewhere := cashInTicket(e), e.CashIn(e.Customer(), greenDot)
	e.Edit(barred.customer, failKYC)
	d := expect(t, e.Deposit(at("loc_cornershop_2", cashInTicket(e).payment(e))), "unapplied wrong_location")
	for id, want := range map[string]string{
		"ci_01KDWPVNG07EPEWJYYNS383W8V": "invalid_argument resource",
		"\xff":                          "invalid_argument resource",
		" ":                             "invalid_argument resource",
		d.ID:                            "invalid_argument resource",
		elsewhere.ID:                    "override_required override", // the reason is about another cash-in
	} {
		ft.Equal(t, id, ft.Fault(readOnly(e).Till.ApplyTo(t.Context(), d.ID, retail.ApplyToParams{ResourceID: id, Audit: ft.Operator()})), want)
	}
	ft.Equal(t, "a customer who failed KYC",
		done(e.Till.ApplyTo(t.Context(), d.ID, retail.ApplyToParams{ResourceID: barred.id, Audit: overriding()})), "customer_not_eligible")

	d = ft.Must(e.Till.ApplyTo(t.Context(), d.ID, retail.ApplyToParams{ResourceID: elsewhere.ID, Audit: overriding()}))(t)
	ft.Equal(t, "who holds the cash", ft.Must(e.Transactions.Postings(t.Context(), d.TransactionID))(t)[0].Debit.ID, shop)
}

package retail_test

import (
	"context"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func limitTo(amount string, per time.Duration) func(*sandbox.Customer) {
	return func(c *sandbox.Customer) { c.Limits = append(c.Limits, onramp.Limit{Amount: ft.Dec(amount), Per: per}) }
}

func headroom(e *ft.Env, customerID, network string) string {
	e.T.Helper()
	room := ft.Must(e.Till.Headroom(e.T.Context(), customerID, retail.HeadroomParams{Network: network}))(e.T)
	if room.Amount == nil {
		return "no limit"
	}
	return room.Amount.String()
}

func spendAtGreenDot(e *ft.Env, customerID, amount string) retail.DepositParams {
	return e.Payment(greenDot, e.CashIn(customerID, greenDot).Instructions.Code, amount)
}

func TestACustomersLimitsCountBothFlowsOnEveryNetwork(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		customer := e.Customer()
		e.Deposit(spendAtGreenDot(e, customer, "400")) // before the customer has a limit
		ft.Equal(t, "headroom", []string{headroom(e, customer, ""), headroom(e, customer, greenDot), headroom(e, customer, shop)},
			[]string{"no limit", "no limit", "1500.00"})

		e.Edit(customer, limitTo("1000", 24*time.Hour))
		e.Edit(customer, limitTo("1600", 30*24*time.Hour))
		p := e.Payment(shop, e.Template(customer, shop, "500").Barcode, "500")
		e.Authorize(p)
		ft.Equal(t, "headroom", []string{headroom(e, customer, ""), headroom(e, customer, shop)}, []string{"100.00", "100.00"})
		expectRoom(t, e, customer, "100")
		expect(t, e.Deposit(spendAtGreenDot(e, customer, "100.01")), "unapplied limit_exceeded")
		ft.Equal(t, "a template", ft.Fault(e.Templates.Create(t.Context(), ft.TemplateParams(customer, greenDot, "101"))), "limit_exceeded source.amount")

		e.Deposit(p)
		e.Wait(24*time.Hour - instant)
		ft.Equal(t, "headroom", headroom(e, customer, ""), "100.00")
		e.Wait(instant)
		expectRoom(t, e, customer, "700")
	})
}

func TestACashInNeedsRoomForTheNetworksMinimum(t *testing.T) {
	e := ft.New(t, ft.Memory(t), shopWith(func(n *retail.Network) { n.Minimum = ft.Dec("0") }))
	for _, test := range []struct{ limit, network, want string }{
		{"20", greenDot, "done"}, {"19.99", greenDot, "limit_exceeded"}, {"0.01", shop, "done"}, {"0", shop, "limit_exceeded"},
	} {
		params := ft.CashInParams(e.Customer(limitTo(test.limit, time.Hour)), test.network)
		ft.Equal(t, test.limit, done(e.CashIns.Create(t.Context(), params)), test.want)
	}
}

func TestCashAppliedLongAfterItWasReportedCountsFromThen(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	customer := e.Customer()
	d := expect(t, e.Deposit(spendAtGreenDot(e, customer, "600")), "unapplied above_maximum")
	e.Wait(40 * 24 * time.Hour)
	ft.Must(e.Till.Apply(t.Context(), d.ID, ft.Operator()))(t)
	e.Edit(customer, limitTo("1000", time.Hour))
	ft.Equal(t, "headroom", headroom(e, customer, ""), "400.00")
	e.Edit(customer, limitTo("500", time.Hour))
	ft.Equal(t, "headroom past the limit", headroom(e, customer, ""), "0.00")
	e.Wait(time.Hour)
	ft.Equal(t, "headroom", headroom(e, customer, ""), "500.00")
}

func TestAProcessWithAShorterWindowErasesNoUsage(t *testing.T) {
	for name, limits := range map[string][]retail.Limit{"an hour": {{Amount: ft.Dec("1000"), Per: time.Hour}}, "none": nil} {
		t.Run(name, func(t *testing.T) {
			e := ft.New(t, ft.Memory(t))
			customer, short := e.Customer(), e.Instance(shopWith(func(n *retail.Network) { n.Limits = limits }))
			for range 2 {
				expect(t, short.Deposit(spend(e, customer, "700")), "applied")
				e.Wait(2 * time.Hour)
			}
			expectRoom(t, e, customer, "100")
		})
	}
}

func TestASlowClockDoesNotPassACustomersLimit(t *testing.T) {
	e := ft.New(t, ft.Memory(t), shopWith(func(n *retail.Network) { n.HoldLifetime, n.Limits = time.Minute, nil }))
	customer := e.Customer(limitTo("500", time.Hour))
	first, second := spend(e, customer, "400"), spendAtGreenDot(e, customer, "400")
	e.Authorize(first)
	ahead(e, time.Minute, func() { expect(t, e.Deposit(second), "applied") })
	expect(t, e.Deposit(first), "unapplied limit_exceeded")
}

func TestALimitThatMakesNoSenseIsNoAnswer(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	for _, limit := range []onramp.Limit{{Amount: ft.Dec("500")}, {Amount: ft.Dec("-1"), Per: time.Hour}, {Amount: decimal.New(1, 1e9), Per: time.Hour}} {
		p := cashInTicket(e).payment(e)
		confused := e.Instance(func(w *sandbox.Wiring) {
			w.Core.Customers = onramp.CustomersFunc(func(context.Context, string) (onramp.Customer, error) {
				return onramp.Customer{KYC: onramp.KYCApproved, Limits: []onramp.Limit{limit}}, nil
			})
		})
		ft.Equal(t, "deposit", done(confused.Till.Deposit(t.Context(), p)), "unavailable")
		expect(t, byReference(e, p), "received")
	}
}

func TestHeadroomRefusesBadInput(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	ft.Equal(t, "errors", []string{
		ft.Fault(e.Till.Headroom(t.Context(), "", retail.HeadroomParams{})),
		ft.Fault(e.Till.Headroom(t.Context(), "nobody", retail.HeadroomParams{})),
		ft.Fault(e.Till.Headroom(t.Context(), e.Customer(), retail.HeadroomParams{Network: "none"})),
	}, []string{"invalid_argument id", "not_found id", "invalid_argument provider"})
}

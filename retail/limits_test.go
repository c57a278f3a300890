package retail_test

import (
	"testing"
	"time"

	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// spend returns a payment of a new cash-in at the corner shop, which takes
// 1,500.00 from a customer in 24 hours.
func spend(e *ft.Env, customerID, amount string) retail.DepositParams {
	return e.Payment(shop, e.CashIn(customerID, shop).Instructions.Code, amount)
}

// expectRoom checks that the customer could pay exactly this much more.
func expectRoom(t *testing.T, e *ft.Env, customerID, amount string) {
	t.Helper()
	over := ft.Dec(amount).Add(ft.Dec("0.01")).String()
	expect(t, e.Authorize(spend(e, customerID, over)), "declined limit_exceeded")
	p := spend(e, customerID, amount)
	expect(t, e.Authorize(p), "authorized")
	ft.Must(void(e, p))(t)
}

func TestALimitCountsBothFlowsOfOneCustomerOnOneNetwork(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		customer := e.Customer()
		e.Deposit(spend(e, customer, "700"))
		e.Authorize(e.Payment(shop, e.Template(customer, shop, "600").Barcode, "600"))

		expect(t, e.Deposit(spend(e, e.Customer(), "1000")), "applied")
		expect(t, e.Deposit(e.Payment(greenDot, e.CashIn(customer, greenDot).Instructions.Code, "500")), "applied")
		expect(t, e.Deposit(spend(e, customer, "900")), "unapplied limit_exceeded")
		expectRoom(t, e, customer, "200")
	}, func(w *sandbox.Wiring) { w.Retail.Networks[0].Limits = w.Retail.Networks[1].Limits })
}

func TestALimitRunsFromTheApproval(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		customer := e.Customer()
		p := spend(e, customer, "1000")
		e.Authorize(p)
		e.Wait(10 * time.Hour)
		e.Deposit(p)
		e.Deposit(spend(e, customer, "400"))
		expectRoom(t, e, customer, "100")
		e.Wait(14*time.Hour - instant)
		expectRoom(t, e, customer, "100")
		e.Wait(instant)
		expect(t, e.Deposit(spend(e, customer, "1000")), "applied")
		expectRoom(t, e, customer, "100")
	})
}

func TestEveryLimitOfANetworkHolds(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		customer := e.Customer()
		e.Deposit(spend(e, customer, "600"))
		expectRoom(t, e, customer, "100")
		e.Wait(time.Hour)
		e.Deposit(spend(e, customer, "700"))
		e.Wait(time.Hour)
		expectRoom(t, e, customer, "200")
	}, shopWith(func(n *retail.Network) {
		n.Limits = append(n.Limits, retail.Limit{Amount: ft.Dec("700"), Per: time.Hour})
	}))
}

func TestWhatGivesALimitBack(t *testing.T) {
	stores.InSandbox(t, func(_ *testing.T, e *ft.Env) {
		for name, undo := range map[string]func(*ft.Env, string, retail.DepositParams){
			"void":  func(e *ft.Env, _ string, p retail.DepositParams) { ft.Must(void(e, p))(e.T) },
			"lapse": func(e *ft.Env, _ string, _ retail.DepositParams) { e.Clock.Advance(holdLifetime) },
			"another amount": func(e *ft.Env, _ string, p retail.DepositParams) {
				p.Amount = ft.Dec("601")
				e.Deposit(p)
			},
			"a refused initiation": func(e *ft.Env, customerID string, p retail.DepositParams) {
				e.Edit(customerID, func(c *sandbox.Customer) { c.Initiation = sandbox.Refuse })
				e.Deposit(p)
			},
		} {
			within(e, name, func(t *testing.T, e *ft.Env) {
				customer := e.Customer()
				e.Deposit(spend(e, customer, "800"))
				p := e.Payment(shop, e.Template(customer, shop, "600").Barcode, "600")
				e.Authorize(p)
				expectRoom(t, e, customer, "100")
				undo(e, customer, p)
				expectRoom(t, e, customer, "700")
			})
		}
	})
}

func TestASlowClockDoesNotPassALimit(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		customer := e.Customer()
		first, second := spend(e, customer, "1000"), spend(e, customer, "1000")
		e.Authorize(first)
		ahead(e, time.Minute, func() { expect(t, e.Deposit(second), "applied") })
		expect(t, e.Deposit(first), "unapplied limit_exceeded")
	}, shopWith(func(n *retail.Network) { n.HoldLifetime = time.Minute }))
}

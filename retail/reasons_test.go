package retail_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// Each payment here also breaks every later rule that it can, so the reason
// that it is given shows the order.
func TestReasonsAndTheirOrder(t *testing.T) {
	type step func(*ft.Env, ticket)
	var (
		latest = func(e *ft.Env, k ticket) retail.DepositParams {
			return e.Payment(shop, ft.Must(e.CashIns.Get(e.T.Context(), k.id))(e.T).Instructions.Code, "200")
		}
		refresh step = func(e *ft.Env, k ticket) {
			ft.Must(e.CashIns.Refresh(e.T.Context(), k.id, cashin.RefreshParams{}))(e.T)
		}
		remove  step = func(e *ft.Env, k ticket) { ft.Must(e.Templates.Delete(e.T.Context(), k.id))(e.T) }
		payNew  step = func(e *ft.Env, k ticket) { e.Deposit(latest(e, k)) }
		holdNew step = func(e *ft.Env, k ticket) { e.Authorize(latest(e, k)) }
		pay     step = func(e *ft.Env, k ticket) { e.Deposit(k.payment(e)) }
		hold    step = func(e *ft.Env, k ticket) { e.Authorize(k.payment(e)) }
		anHour  step = func(e *ft.Env, _ ticket) { e.Clock.Advance(time.Hour) }
	)
	const elsewhere = "loc_elsewhere"
	table := []struct {
		want             retail.Reason
		open             func(*ft.Env) ticket
		steps            []step
		location, amount string
	}{
		{"already_paid", cashInTicket, []step{refresh, payNew, anHour}, elsewhere, "5000"},
		{"already_paid", templateTicket, []step{pay, anHour}, "", "5000"},
		{"code_revoked", cashInTicket, []step{refresh, holdNew, anHour}, elsewhere, "5000"},
		{"code_revoked", cashInTicket, []step{refresh, anHour, anHour}, elsewhere, "5000"},
		{"code_revoked", templateTicket, []step{remove, anHour}, "", "5000"},
		{"payment_in_progress", cashInTicket, []step{hold, anHour}, elsewhere, "5000"},
		{"payment_in_progress", templateTicket, []step{hold, anHour}, "", "5000"},
		{"code_expired", cashInTicket, []step{anHour}, elsewhere, "5000"}, // pending, in its refresh window
		{"code_expired", cashInTicket, []step{anHour, anHour}, elsewhere, "5000"},
		{"code_expired", templateTicket, []step{anHour}, "", "5000"},
		{"wrong_location", cashInTicket, nil, elsewhere, "5000"},
		{"amount_mismatch", templateTicket, nil, elsewhere, "5000"},
		{"amount_mismatch", templateTicket, nil, "", "199.99"},
		{"above_maximum", cashInTicket, nil, "", "1000.01"},
		{"below_minimum", cashInTicket, nil, "", "0.99"},
		{"fees_exceed_amount", cashInTicket, nil, "", "1.00"},
		{"customer_not_eligible", cashInTicket, nil, "", "1000"},
		{"customer_not_eligible", templateTicket, nil, "", "200"},
		{"limit_exceeded", cashInTicket, nil, "", "200"},
		{"limit_exceeded", templateTicket, nil, "", "200"},
	}
	stores.InSandbox(t, func(_ *testing.T, e *ft.Env) {
		for _, row := range table {
			within(e, string(row.want), func(t *testing.T, e *ft.Env) {
				k := row.open(e)
				for _, step := range row.steps {
					step(e, k)
				}
				if row.want != retail.ReasonLimitExceeded {
					e.Edit(k.customer, failKYC)
				}
				strict := e.Instance(shopWith(func(n *retail.Network) { n.Limits[0].Amount = ft.Dec("0.01") }))
				status, bought := k.status(), len(purchases(e, k.customer))
				for want, send := range map[string]func(retail.DepositParams) retail.Deposit{"declined": strict.Authorize, "unapplied": strict.Deposit} {
					p := e.Payment(shop, k.code, row.amount)
					p.LocationID = row.location
					d := expect(t, send(p), want+" "+string(row.want))
					ft.Equal(t, "links", []string{d.ResourceID, d.CustomerID, d.TransactionID}, []string{k.id, k.customer, ""})
					ft.Equal(t, "amount", d.Amount.Decimal, p.Amount)
					ft.Equal(t, "on record", reread(e, d), d)
				}
				ft.Equal(t, "resource", k.status(), status)
				ft.Equal(t, "transactions", len(purchases(e, k.customer)), bought)
			})
		}
	})
}

func TestReasonsThatNeedNoResource(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		expect(t, e.Authorize(e.Payment(shop, "no such", "5000")), "declined unknown_code")
		d := expect(t, e.Deposit(e.Payment(shop, "no such", "5000")), "unapplied unknown_code")
		ft.Equal(t, "fields", []string{d.Code, d.ResourceID, d.CustomerID}, []string{"no such", "", ""})
		expect(t, e.Deposit(e.Payment(greenDot, cashInTicket(e).code, "200")), "unapplied unknown_code")

		p := e.Payment(shop, "no such", "5000")
		ft.Must(void(e, p))(t)
		expect(t, e.Deposit(p), "unapplied voided")
		p.Code = "nor this"
		expect(t, e.Deposit(p), "unapplied reference_reused")
	})
}

func TestPaymentsAtTheEdgeOfARule(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		for _, amount := range []string{"20", "500.000"} {
			code := e.CashIn(e.Customer(), greenDot).Instructions.Code
			expect(t, e.Deposit(e.Payment(" GreenDot ", code, amount)), "applied")
		}

		p := cashInTicket(e).payment(e)
		p.LocationID = sandbox.Locations(shop)[0].ID
		e.Clock.Advance(time.Hour - instant)
		expect(t, e.Deposit(p), "applied")

		p = cashInTicket(e).payment(e)
		p.LocationID = "loc_elsewhere"
		expect(t, e.Instance(shopWith(func(n *retail.Network) { n.AnyLocation = true })).Deposit(p), "applied")
	})
}

func TestTheTillsOwnTimeDecidesNothing(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		p := cashInTicket(e).payment(e)
		p.TakenAt = e.Clock.Now().Add(123).In(time.FixedZone("", -8*3600))
		e.Clock.Advance(time.Hour)
		d := expect(t, reread(e, e.Deposit(p)), "unapplied code_expired")
		ft.Equal(t, "taken at", d.TakenAt.String(), p.TakenAt.UTC().String())
	})
}

package upgrade

import (
	"fmt"
	"time"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// fields is a JSON object.
type fields map[string]any

// customer adds a customer with the script, and returns the id.
func (p *process) customer(script fields) string {
	p.t.Helper()
	return p.call("World.AddCustomer", script).get("ID")
}

// cashIn creates a cash-in, and returns its id and the till's message for 200.00.
func (p *process) cashIn(customer string) (string, retail.DepositParams) {
	p.t.Helper()
	created := p.call("CashIns.Create", flowtest.CashInParams(customer, sandbox.GreenDot))
	return created.get("id"), p.payment(created.get("depositInstructions.code"))
}

// template is cashIn for an order template.
func (p *process) template(customer string) (string, retail.DepositParams) {
	p.t.Helper()
	created := p.call("Templates.Create", flowtest.TemplateParams(customer, sandbox.GreenDot, "200.00"))
	return created.get("orderTemplateId"), p.payment(created.get("barcode"))
}

func (s *site) payment(code string) retail.DepositParams {
	s.serial++
	return retail.DepositParams{Network: sandbox.GreenDot, Reference: fmt.Sprint("payment-", s.serial), Code: code, Amount: flowtest.Dec("200.00")}
}

// purchase pays a new cash-in, and returns the transaction's id.
func (p *process) purchase(customer string) string {
	p.t.Helper()
	_, payment := p.cashIn(customer)
	return p.call("Till.Deposit", payment).want("status", "applied").get("transaction")
}

// paidOrder creates a card order and attaches its payment, and returns its id.
func (p *process) paidOrder(customer string) string {
	p.t.Helper()
	order := p.call("CardOrders.Create", cardorder.CreateParams{CustomerID: customer, Virtual: true})
	p.call("CardOrders.AttachTransaction", order.get("id"), fields{"Hash": p.call("World.Pay", order.value).value})
	return order.get("id")
}

// work moves the clock and has this process alone do what is due.
func (p *process) work(after time.Duration) {
	p.t.Helper()
	p.now = p.now.Add(after)
	p.call("Core.RunDue")
}

func (p *process) wantDeliveries(customer string, count int) {
	p.t.Helper()
	p.call("World.Tally", customer).want("Deliveries", fmt.Sprint(count))
}

// wantDelivered checks the customer's only transaction.
func (p *process) wantDelivered(customer, id string) {
	p.t.Helper()
	p.call("Transactions.Get", id).want("status", "completed")
	p.wantDeliveries(customer, 1)
}

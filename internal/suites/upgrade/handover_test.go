package upgrade

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/released"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// handover is work that one process begins and another finishes.
type handover struct {
	name  string
	begin func(first *process) (finish func(second *process))
}

// handovers begin with only what the first release has. Each finishes whether or not a worker ran in between.
func handovers() []handover {
	return []handover{
		{"a pending cash-in", func(first *process) func(*process) {
			customer := first.customer(nil)
			_, payment := first.cashIn(customer)
			return func(second *process) {
				second.call("Till.Authorize", payment).want("status", "authorized")
				id := second.call("Till.Deposit", payment).get("transaction")
				second.work(0)
				second.wantDelivered(customer, id)
			}
		}},
		{"an authorized template", func(first *process) func(*process) {
			customer := first.customer(nil)
			id, payment := first.template(customer)
			first.call("Till.Authorize", payment).want("status", "authorized")
			return func(second *process) {
				second.call("Till.Deposit", payment).want("status", "applied")
				second.work(0)
				second.wantDelivered(customer, second.call("Templates.Get", id).get("transaction"))
			}
		}},
		{"an authorization to void", func(first *process) func(*process) {
			_, payment := first.cashIn(first.customer(nil))
			first.call("Till.Authorize", payment)
			return func(second *process) {
				second.call("Till.Void", retail.VoidParams{Network: payment.Network, Reference: payment.Reference}).want("status", "voided")
				second.call("Till.Authorize", second.payment(payment.Code)).want("status", "authorized")
			}
		}},
		{"a repeated request and message", func(first *process) func(*process) {
			params := flowtest.CashInParams(first.customer(nil), sandbox.GreenDot)
			params.IdempotencyKey = params.CustomerID
			created := first.call("CashIns.Create", params)
			payment := first.payment(created.get("depositInstructions.code"))
			id := first.call("Till.Deposit", payment).get("transaction")
			return func(second *process) {
				second.call("CashIns.Create", params).want("id", created.get("id"))
				second.call("Till.Deposit", payment).want("transaction", id)
				second.work(0)
				second.wantDelivered(params.CustomerID, id)
			}
		}},
		{"unapplied cash", func(first *process) func(*process) {
			customer := first.customer(nil)
			_, payment := first.cashIn(customer)
			payment.Amount = flowtest.Dec("600.00")
			tooMuch := first.call("Till.Deposit", payment).want("reason", "above_maximum").get("id")
			stray := first.call("Till.Deposit", first.payment("0")).want("reason", "unknown_code").get("id")
			return func(second *process) {
				second.call("Till.Return", stray, flowtest.Operator()).want("status", "returned")
				id := second.call("Till.Apply", tooMuch, flowtest.Operator()).get("transaction")
				second.work(0)
				second.wantDelivered(customer, id)
			}
		}},
		{"a rolling limit", func(first *process) func(*process) {
			customer := first.customer(nil)
			pay := func(p *process, method string) result {
				payment := p.payment(p.call("CashIns.Create", flowtest.CashInParams(customer, sandbox.CornerShop)).get("depositInstructions.code"))
				payment.Network, payment.Amount = sandbox.CornerShop, flowtest.Dec("800.00")
				return p.call(method, payment)
			}
			pay(first, "Till.Deposit").want("status", "applied")
			return func(second *process) { pay(second, "Till.Authorize").want("reason", "limit_exceeded") }
		}},
		{"a review", func(first *process) func(*process) {
			customer := first.customer(fields{"Review": true})
			approved, rejected := first.purchase(customer), first.purchase(customer)
			first.work(0)
			return func(second *process) {
				if first.name == released.Format1 { // whose sandbox gave no reason, so today's would be a new objection
					second.call("World.UpdateCustomer", customer, fields{"Review": false})
				}
				second.call("Transactions.Approve", approved, flowtest.Operator())
				second.call("Transactions.Reject", rejected, flowtest.Operator())
				second.call("Transactions.CompleteRefund", rejected, flowtest.Operator()).want("subStatus", "failed.refundCompleted")
				second.work(0)
				second.wantDelivered(customer, approved)
			}
		}},
		{"a failed delivery", func(first *process) func(*process) {
			id := first.purchase(first.customer(fields{"Delivery": sandbox.Refuse}))
			first.work(0)
			return func(second *process) {
				second.call("Transactions.CompleteRefund", id, flowtest.Operator()).want("subStatus", "failed.refundCompleted")
			}
		}},
		{"a paid card order", func(first *process) func(*process) {
			customer := first.customer(fields{"Wallets": []string{sandbox.Payer}})
			attached, confirmed := first.paidOrder(customer), first.paidOrder(first.customer(nil))
			first.call("CardOrders.ConfirmPayment", confirmed)
			return func(second *process) {
				second.try("CardOrders.ConfirmPayment", attached) // unless a worker has
				for _, id := range []string{attached, confirmed} {
					second.call("CardOrders.CreateCard", id, fields{}).want("status", string(cardorder.StatusCardCreated))
				}
				second.call("World.Tally", customer).want("Cards", "1")
			}
		}},
		{"a spent payment hash", func(first *process) func(*process) {
			hash := first.call("CardOrders.ConfirmPayment", first.paidOrder(first.customer(nil))).get("transactionHash")
			return func(second *process) {
				order := second.call("CardOrders.Create", cardorder.CreateParams{CustomerID: second.customer(nil), Virtual: true})
				reply := second.try("CardOrders.AttachTransaction", order.get("id"), fields{"Hash": hash})
				flowtest.Equal(second.t, "code", reply.Code, onramp.ErrTransactionHashUsed)
			}
		}},
		// The rest move the clock, so they come last.
		{"a lost reply from the deliverer", func(first *process) func(*process) {
			customer := first.customer(fields{"Delivery": sandbox.TimeOut})
			id := first.purchase(customer)
			first.work(0)
			first.call("Transactions.Get", id).want("status", "processing")
			return func(second *process) {
				second.work(time.Minute)
				second.wantDelivered(customer, id)
			}
		}},
		{"a template that waits for its initiator", func(first *process) func(*process) {
			customer := first.customer(fields{"Initiation": sandbox.StayPending})
			id, payment := first.template(customer)
			first.call("Till.Deposit", payment)
			first.work(0)
			return func(second *process) {
				second.call("World.UpdateCustomer", customer, fields{"Initiation": sandbox.Succeed})
				second.work(10 * time.Minute)
				second.wantDelivered(customer, second.call("Templates.Get", id).get("transaction"))
			}
		}},
		{"a code that expires", func(first *process) func(*process) {
			id, payment := first.cashIn(first.customer(nil))
			return func(second *process) {
				second.work(2 * time.Hour)
				second.call("CashIns.Get", id).want("status", "expired")
				second.call("Till.Authorize", payment).want("reason", "code_expired")
			}
		}},
	}
}

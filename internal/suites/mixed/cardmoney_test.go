package mixed

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// testCardMoney holds today's card payments to a release that knows only orders.
func testCardMoney(t *testing.T, s *site) {
	released := s.startReleased(t)
	accepted, refunded, abandoned, cancelled := released.cardOrder(), released.cardOrder(), released.cardOrder(), released.cardOrder()
	for _, o := range []result{accepted, refunded} {
		released.call("CardOrders.ConfirmPayment", o.get("id"))
	}
	released.call("CardOrders.Refund", refunded.get("id"), flowtest.Operator())
	released.call("CardOrders.Cancel", cancelled.get("id"), fields{})

	today := s.startToday(t, "")
	today.work(0)
	run := func(name string, test func(released, today *process)) {
		t.Run(name, func(t *testing.T) { test(released.within(t), today.within(t)) })
	}

	run("what the release stored appears", func(_, today *process) {
		for _, o := range []result{accepted, abandoned} {
			today.cardPayment(o).want("status", "applied").want("appliedEUR", "30.23").want("sender", sandbox.Payer).want("order", o.get("id"))
		}
		for _, o := range []result{refunded, cancelled} {
			id := today.cardPayment(o).want("reason", "order_closed").want("owedEUR", "30.23").get("id")
			today.refuses(onramp.ErrOverrideRequired, "CardOrders.ReturnPayment", id, fields{"Audit": flowtest.Operator()})
			today.call("CardOrders.ReturnPayment", id, fields{"Audit": fields{"Actor": "ops", "Override": true}}).want("status", "returned")
		}
	})

	// unused returns a cancelled order whose payment today's build has recorded.
	unused := func(today *process) result {
		o := today.cardOrder()
		today.call("CardOrders.Cancel", o.get("id"), fields{})
		today.work(15 * time.Minute)
		return o
	}
	attach := func(p *process, o result) (id string, code onramp.ErrorCode) {
		customer := p.customer(fields{"Wallets": []string{sandbox.Payer}})
		id = p.call("CardOrders.Create", cardorder.CreateParams{CustomerID: customer, Virtual: true}).get("id")
		return id, p.try("CardOrders.AttachTransaction", id, fields{"Hash": o.get("transactionHash")}).Code
	}
	giveBack := fields{"Audit": flowtest.Operator()}

	run("the release refuses a returned hash", func(released, today *process) {
		o := unused(today)
		today.call("CardOrders.ReturnPayment", today.cardPayment(o).get("id"), giveBack)
		_, code := attach(released, o)
		flowtest.Equal(released.t, "code", code, onramp.ErrTransactionHashUsed)
	})
	for method, argument := range map[string]any{"ReturnPayment": giveBack, "FreezePayment": flowtest.Operator()} {
		run("the release cannot confirm after "+method, func(released, today *process) {
			o := unused(today)
			id, _ := attach(released, o)
			today.call("CardOrders."+method, today.cardPayment(o).get("id"), argument)
			released.refuses(onramp.ErrUnavailable, "CardOrders.ConfirmPayment", id)
			today.call("CardOrders.Cancel", id, fields{})
			_, code := attach(released, o)
			flowtest.Equal(released.t, "code", code, onramp.ErrUnavailable)
		})
	}
	run("a return races the release's confirmation", func(released, today *process) {
		for range 5 {
			o := unused(today)
			id, _ := attach(released, o)
			payment := today.cardPayment(o).get("id")
			released.send("CardOrders.ConfirmPayment", id)
			today.send("CardOrders.ReturnPayment", payment, giveBack)
			if confirmed, returned := released.receive(), today.receive(); (confirmed.Code == "") == (returned.Code == "") {
				today.t.Errorf("exactly one must succeed: the confirmation gave %q and the return %q", confirmed.Code, returned.Code)
			}
		}
	})
	run("a payment that the release has spent is not returned", func(released, today *process) {
		o := unused(today)
		id, _ := attach(released, o)
		released.call("CardOrders.ConfirmPayment", id)
		today.refuses(onramp.ErrInvalidTransition, "CardOrders.ReturnPayment", today.cardPayment(o).get("id"), giveBack)
		today.cardPayment(o).want("status", "applied").want("order", id)
	})
	run("the release refuses an applied hash", func(released, today *process) {
		o := unused(today)
		id := today.call("CardOrders.Create", cardorder.CreateParams{CustomerID: today.customer(nil), Virtual: true}).get("id")
		today.call("CardOrders.ApplyPayment", today.cardPayment(o).get("id"), fields{"OrderID": id, "Audit": flowtest.Operator()})
		_, code := attach(released, o)
		flowtest.Equal(released.t, "code", code, onramp.ErrTransactionHashUsed)
		released.call("CardOrders.CreateCard", id, fields{})
	})
	run("a catch-up takes in the release's refund", func(released, today *process) {
		o := today.cardOrder()
		today.call("CardOrders.ConfirmPayment", o.get("id"))
		released.call("CardOrders.Refund", o.get("id"), flowtest.Operator())
		today.call("Core.CatchUp")
		today.work(0)
		today.cardPayment(o).want("owedEUR", "30.23").want("needsOverride", "true")
	})
	run("the release settles a confirmation that was pending", func(released, today *process) {
		o := today.cardOrder()
		today.call("World.SetFinal", o.get("transactionHash"), false)
		today.refuses(onramp.ErrPaymentPending, "CardOrders.ConfirmPayment", o.get("id"))
		today.work(time.Hour)
		today.call("World.SetFinal", o.get("transactionHash"), true)
		released.work(10 * time.Minute)
		released.call("CardOrders.Get", o.get("id")).want("status", "READY")
		today.work(0)
		today.cardPayment(o).want("status", "applied").want("sender", sandbox.Payer)
	})
}

// cardOrder returns a new customer's order, with its payment attached.
func (p *process) cardOrder() result {
	p.t.Helper()
	return p.call("CardOrders.Get", p.paidOrder(p.customer(nil)))
}

// cardPayment returns the one payment of the hash that an order had.
func (p *process) cardPayment(order result) result {
	p.t.Helper()
	page := p.call("CardOrders.ListPayments", fields{"TransactionHash": order.get("transactionHash")})
	payments, _ := page.value.(map[string]any)["data"].([]any)
	if len(payments) != 1 {
		p.t.Fatalf("%s has the payments %v, want one", order.get("id"), payments)
	}
	page.value = payments[0]
	return page
}

func (p *process) refuses(want onramp.ErrorCode, method string, args ...any) {
	p.t.Helper()
	flowtest.Equal(p.t, p.name+": "+method, p.try(method, args...).Code, want)
}

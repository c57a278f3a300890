package mixed

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// testCash shares a till's messages between builds that read them differently.
func testCash(t *testing.T, s *site) {
	released, today := s.startReleased(t), s.startToday(t, "")
	run := func(name string, test func(released, today *process)) {
		t.Run(name, func(t *testing.T) { test(released.within(t), today.within(t)) })
	}

	run("cash with a scanner's prefix is recorded once", func(released, today *process) {
		for _, order := range [][3]*process{{today, today, released}, {today, released, today}, {released, released, today}, {released, today, released}} {
			_, payment := today.cashIn(today.customer(nil))
			payment.Code = "]C0" + payment.Code
			order[0].call("Till.Authorize", payment)
			first := order[1].call("Till.Deposit", payment)
			order[2].call("Till.Deposit", payment).want("id", first.get("id")).want("status", first.get("status"))
		}
	})
	run("the release leaves received cash to be voided by today's build", func(released, today *process) {
		_, payment := today.cashIn(today.customer(nil))
		void := retail.VoidParams{Network: payment.Network, Reference: payment.Reference}
		today.call("World.SetDown", sandbox.ProviderCustomers, true)
		today.refuses(onramp.ErrUnavailable, "Till.Deposit", payment)
		today.call("World.SetDown", sandbox.ProviderCustomers, false)

		released.refuses(onramp.ErrUnavailable, "Till.Authorize", payment)
		released.refuses(onramp.ErrUnavailable, "Till.Void", void)
		released.call("Till.Authorize", released.payment(payment.Code)).want("reason", "payment_in_progress")
		today.refuses(onramp.ErrInvalidTransition, "Till.Void", void)
		id := released.call("Till.Deposit", payment).want("reason", "voided").get("id")
		released.call("Till.Return", id, flowtest.Operator())
		today.call("Till.Get", id).want("status", "returned").want("voidRefused", "true")
	})
	run("a customer's limit counts the release's cash", func(released, today *process) {
		customer := today.customer(fields{"Limits": []onramp.Limit{{Amount: flowtest.Dec("300"), Per: time.Hour}}})
		released.purchase(customer)
		today.call("Till.Headroom", customer, fields{}).want("amount", "100.00")
	})
}

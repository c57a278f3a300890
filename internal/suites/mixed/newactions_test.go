package mixed

import (
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// testNewActions has the release try all that it can on transactions that only
// today's build may finish.
func testNewActions(t *testing.T, s *site) {
	released, today := s.startReleased(t), s.startToday(t, "")
	keyed := s.startToday(t, `{"Transactions": {"KeyByPayment": true}}`)
	act := func(p *process, id string, actions ...string) string {
		for _, action := range actions {
			p.call("Transactions."+action, id, flowtest.Operator())
		}
		return id
	}
	worked := func(p *process, customer string) string {
		id := p.purchase(customer)
		p.work(0)
		return id
	}
	for _, test := range []struct {
		name    string
		script  fields
		arrange func(p *process, customer string) string
		finish  []string
		want    string
	}{
		{"a key by payment", nil, func(p *process, c string) string { return keyed.within(p.t).purchase(c) }, nil, "completed"},
		{"a hold before screening", nil, func(p *process, c string) string { return act(p, p.purchase(c), "Hold") }, []string{"Approve"}, "completed"},
		{
			"a hold after a lost reply", fields{"Delivery": sandbox.TimeOut},
			func(p *process, c string) string { return act(p, worked(p, c), "Hold") }, []string{"Approve"}, "completed",
		},
		{
			"a frozen review", fields{"Review": true},
			func(p *process, c string) string { return act(p, worked(p, c), "Freeze") }, []string{"Unfreeze", "Approve"}, "completed",
		},
		{
			"a frozen refund", fields{"Delivery": sandbox.Refuse},
			func(p *process, c string) string { return act(p, worked(p, c), "Freeze") }, []string{"Unfreeze", "CompleteRefund"}, "failed",
		},
		{"a contradiction", fields{"Delivery": sandbox.Refuse}, func(p *process, c string) string {
			id := worked(p, c)
			p.call("World.DeliverAnyway", c, id)
			p.refuses(onramp.ErrAlreadyDelivered, "Transactions.CompleteRefund", id, flowtest.Operator())
			return id
		}, nil, "failed"},
	} {
		t.Run(test.name, func(t *testing.T) {
			released, today := released.within(t), today.within(t)
			customer := today.customer(test.script)
			id := test.arrange(today, customer)
			state := func() []any {
				return []any{today.call("Transactions.Get", id).value, today.call("World.Tally", customer).value}
			}
			before := state()

			released.call("Transactions.Get", id).want("customerId", customer)
			other := released.customer(nil)
			ordinary := today.purchase(other)
			s.now = s.now.Add(time.Hour)
			released.try("Core.RunDue") // which reports what it had to leave
			released.wantDelivered(other, ordinary)
			for _, action := range []string{"Approve", "Reject", "CompleteRefund"} {
				if released.try("Transactions."+action, id, flowtest.Operator()).Error == "" {
					t.Errorf("the release let %s through", action)
				}
			}
			flowtest.Equal(t, "after the release's attempts", state(), before)

			act(today, id, test.finish...)
			today.work(0)
			if today.call("Transactions.Get", id).want("status", test.want); test.want == "completed" {
				today.wantDeliveries(customer, 1)
			}
		})
	}
}

// testNewStates covers what today's build stores with no new action or setting.
func testNewStates(t *testing.T, s *site) {
	released, today := s.startReleased(t), s.startToday(t, `{"Transactions": {"ScreenAgainAfter": 600000000000}}`)
	run := func(name string, test func(released, today *process)) {
		t.Run(name, func(t *testing.T) { test(released.within(t), today.within(t)) })
	}

	run("a received deposit", func(released, today *process) {
		customer := today.customer(nil)
		cashIn, payment := today.cashIn(customer)
		today.call("World.SetDown", sandbox.ProviderRateSource, true)
		today.refuses(onramp.ErrUnavailable, "Till.Deposit", payment)
		today.call("World.SetDown", sandbox.ProviderRateSource, false)
		released.work(2 * time.Hour)
		released.refuses(onramp.ErrUnavailable, "Till.Deposit", payment)
		released.call("CashIns.Get", cashIn).want("status", "pending")
		today.work(0)
		released.wantDelivered(customer, released.call("Till.Deposit", payment).want("status", "applied").get("transaction"))
	})
	run("a frozen deposit", func(released, today *process) {
		id := today.call("Till.Deposit", today.payment("0")).get("id")
		today.call("Till.Freeze", id, flowtest.Operator())
		released.refuses(onramp.ErrUnavailable, "Till.Return", id, flowtest.Operator())
		today.call("Till.Get", id).want("status", "unapplied").want("frozen", "true")
	})
	run("the release ends a review that a void began", func(released, today *process) {
		_, payment := today.cashIn(today.customer(nil))
		id := today.call("Till.Deposit", payment).get("transaction")
		today.refuses(onramp.ErrInvalidTransition, "Till.Void", retail.VoidParams{Network: payment.Network, Reference: payment.Reference})
		released.work(0)
		released.call("Transactions.Reject", id, flowtest.Operator()).want("subStatus", "failed.refundPending")
	})
	run("an approval stands against the release's review", func(released, today *process) {
		customer := today.customer(fields{"Review": true})
		id := released.purchase(customer)
		released.work(0)
		today.work(time.Hour)
		today.call("Transactions.Approve", id, flowtest.Operator())
		today.work(0)
		today.wantDelivered(customer, id)
	})
	run("a late delivery is reported after the release's late screening", func(released, today *process) {
		id := released.purchase(released.customer(fields{"Delivery": sandbox.StayPending}))
		released.call("World.SetDown", sandbox.ProviderScreener, true)
		released.work(0)
		released.work(time.Hour)
		released.call("World.SetDown", sandbox.ProviderScreener, false)
		released.work(time.Hour)
		today.work(time.Minute)
		today.work(time.Hour)
		events := today.call("Core.Events", fields{"ResourceID": id}).get("data")
		flowtest.Equal(today.t, "delayed events", strings.Count(events, string(onramp.EventTransactionDelayed)), 2)
	})
	run("a catch-up finds the hash that the release stored", func(released, today *process) {
		id := released.purchase(released.customer(nil))
		released.work(0)
		today.call("Core.CatchUp")
		today.work(0)
		found := today.call("Core.Search", strings.ToUpper(released.call("Transactions.Get", id).get("destination.txHash")))
		flowtest.Equal[any](today.t, "found", found.value, []any{map[string]any{"type": "transaction", "id": id}})
	})
}

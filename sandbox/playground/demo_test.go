package playground_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/sandbox/playground"
	"github.com/onramp/onramp/webhook"
)

func TestTheDemoLeavesWorkInTheQueuesAndBooksThatAgree(t *testing.T) {
	t.Parallel()
	if testenv.Race {
		t.Skip("slow under the race detector, where ExampleDemo runs one month")
	}
	// The month ends just after midnight, and late on a weekend, as well as at noon in the example.
	for _, end := range []time.Time{time.Date(2026, time.March, 1, 0, 0, 1, 0, time.UTC), time.Date(2026, time.August, 15, 23, 59, 0, 0, time.UTC)} {
		ctx := t.Context()
		system := flowtest.Must(sandbox.New(sandbox.Config{Clock: sandbox.NewClock(end), Customize: func(w *sandbox.Wiring) {
			w.Ledger, w.Settlements, w.CardOrders.Scan = new(ledger.Config), new(settlement.Config), true
			w.Transactions.KeyByPayment, w.Transactions.ScreenAgainAfter = true, 10*time.Minute
		}}))(t)
		flowtest.Must(webhook.New(system.Core, webhook.Config{Subscribers: []webhook.Subscriber{playground.DemoSubscriber()}}))(t)
		flowtest.Equal(t, "filled", flowtest.Must(playground.Demo(ctx, system))(t), true)
		flowtest.Equal(t, "filled again", flowtest.Must(playground.Demo(ctx, system))(t), false)
		flowtest.Equal(t, "the clock", system.Clock.Now(), end)

		waiting := map[onramp.Queue]int{}
		for _, queue := range flowtest.Must(system.Core.Backlog(ctx))(t) {
			if queue.Count > 0 {
				waiting[queue.Queue] = queue.Count
			}
		}
		flowtest.Equal(t, "backlog", waiting, map[onramp.Queue]int{
			onramp.QueueReviews: 3, onramp.QueueUnappliedCash: 3, onramp.QueueRefundsOwed: 2, onramp.QueueCardMoneyOwed: 2, onramp.QueueFrozen: 1,
			onramp.QueueLateDeliveries: 1, onramp.QueueLateInitiations: 1, onramp.QueueContradictions: 1, onramp.QueueBreaks: 2, onramp.QueueDeadWebhooks: 1,
		})
		if differences := flowtest.Must(system.Ledger.Verify(ctx))(t).Differences; len(differences) > 0 {
			t.Errorf("the books differ from the resources: %+v", differences)
		}
	}
}

func TestADemoThatFailsPutsTheClockBack(t *testing.T) {
	t.Parallel()
	system := flowtest.Must(sandbox.New(sandbox.Config{}))(t)
	now := system.Clock.Now()
	flowtest.Equal(t, "error", system.World.SetDown(t.Context(), sandbox.ProviderRateSource, true), nil)
	_, err := playground.Demo(t.Context(), system)
	flowtest.Refused(t, err, onramp.ErrUnavailable)
	flowtest.Equal(t, "the clock", system.Clock.Now(), now)
}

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

// beyondTheDemo says why the demo leaves a queue empty.
func beyondTheDemo() map[onramp.Queue]string {
	return map[onramp.Queue]string{
		onramp.QueueOverdueWork:       "a running worker empties it, unless deliveries are paused, which would stop the playground's purchases",
		onramp.QueueFailingProviders:  "it takes a deliverer that is down, which would stop the playground's purchases",
		onramp.QueuePayouts:           "the worker finishes each payout at once",
		onramp.QueueOpeningFees:       "payouts run from the first day",
		onramp.QueueFailedPayouts:     "the simulated deliverer sends every payout to the treasury",
		onramp.QueueUnreadableRecords: "no public call can damage a record",
		onramp.QueueStalledImports:    "it takes a crash during an import, and a visitor would not have the file that clears it",
		onramp.QueueWalletAlerts:      "only a hot wallet has this queue, and a hot wallet needs a node",
	}
}

// backlog counts every queue, but for the empty ones that have a reason to be.
func backlog(t *testing.T, system *sandbox.System) map[onramp.Queue]int {
	t.Helper()
	waiting := map[onramp.Queue]int{}
	for _, queue := range flowtest.Must(system.Core.Backlog(t.Context()))(t) {
		if queue.Count > 0 || beyondTheDemo()[queue.Queue] == "" {
			waiting[queue.Queue] = queue.Count
		}
	}
	return waiting
}

func TestTheDemoLeavesWorkInTheQueuesAndBooksThatAgree(t *testing.T) {
	t.Parallel()
	if testenv.Race {
		t.Skip("slow under the race detector, where ExampleDemo runs one month")
	}
	// The month ends just after midnight, and late on a weekend, as well as at noon in the example.
	for _, end := range []time.Time{time.Date(2026, time.March, 1, 0, 0, 1, 0, time.UTC), time.Date(2026, time.August, 15, 23, 59, 0, 0, time.UTC)} {
		ctx := t.Context()
		system := flowtest.Must(sandbox.New(sandbox.Config{Clock: sandbox.NewClock(end), Customize: func(w *sandbox.Wiring) {
			w.Ledger, w.Settlements = new(ledger.Config), new(settlement.Config)
			w.Payouts = sandbox.Payouts()
		}}))(t)
		flowtest.Must(webhook.New(system.Core, webhook.Config{Subscribers: []webhook.Subscriber{playground.DemoSubscriber()}}))(t)
		flowtest.Equal(t, "filled", flowtest.Must(playground.Demo(ctx, system))(t), true)
		flowtest.Equal(t, "filled again", flowtest.Must(playground.Demo(ctx, system))(t), false)
		flowtest.Equal(t, "the clock", system.Clock.Now(), end)

		for _, later := range []time.Duration{0, 20 * time.Minute} { // the worker empties nothing meanwhile
			flowtest.Equal(t, "error", system.Advance(ctx, later), nil)
			flowtest.Equal(t, "backlog", backlog(t, system), map[onramp.Queue]int{
				onramp.QueueReviews: 2, onramp.QueueUnappliedCash: 5, onramp.QueueRefundsOwed: 1, onramp.QueueCardMoneyOwed: 2, onramp.QueueFrozen: 1,
				onramp.QueueLateDeliveries: 1, onramp.QueueLateInitiations: 1, onramp.QueueContradictions: 1, onramp.QueueBreaks: 2, onramp.QueueDeadWebhooks: 1,
				onramp.QueueReceivedCash: 1, onramp.QueueStalledScans: 1, onramp.QueueApprovals: 2, onramp.QueueVoidedPurchases: 1, onramp.QueueCardReturnsUnsent: 1,
				onramp.QueuePayoutReviews: 1,
			})
		}

		flowtest.Equal(t, "error", system.World.SetDown(ctx, sandbox.ProviderScanner, false), nil)
		newest := flowtest.Must(system.World.Customers(ctx, 1))(t)[0]
		flowtest.Must(system.World.UpdateCustomer(ctx, newest.ID, func(c *sandbox.Customer) { c.KYC = onramp.KYCApproved }))(t)
		flowtest.Equal(t, "error", system.Advance(ctx, 15*time.Minute), nil)
		after := backlog(t, system)
		flowtest.Equal(t, "waiting once the providers answer", after[onramp.QueueReceivedCash]+after[onramp.QueueStalledScans], 0)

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

func TestTheDemoSellsOnAfterCashThatWaitsForAProvider(t *testing.T) {
	t.Parallel()
	if testenv.Race {
		t.Skip("slow under the race detector")
	}
	end := time.Date(2026, time.December, 29, 7, 22, 48, 0, time.UTC) // whose last half hour has a purchase
	flowtest.Must(playground.Demo(t.Context(), flowtest.Must(sandbox.New(sandbox.Config{Clock: sandbox.NewClock(end)}))(t)))(t)
}

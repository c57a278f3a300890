package onramp

import (
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Run does the work of the services built on this core: it expires codes,
// delivers crypto, retries providers, sends events and prunes what is old. Work
// committed through this core starts at once; the rest is found by polling.
//
// Run outlives a store that is down and a provider that hangs or panics. When
// ctx ends it cancels its provider calls, records their outcomes and returns
// nil. Any number of processes may run on one store, but a core runs only once
// at a time. Services may be added while it runs.
func (c *Core) Run(ctx context.Context) error {
	core, err := c.inside()
	if err != nil {
		return err
	}
	if !core.Run(ctx) {
		return invalid("core", "is already running")
	}
	return nil
}

// RunDue does the work that is due now, and any that follows from it, and
// returns. It is for cron jobs and tests, and may be used beside [Core.Run], in
// which case it also waits for the work that Run has in hand.
//
// A provider's failure is not an error here, as its retry has been scheduled.
// A record that could not be worked at all is, and does not stop the others.
func (c *Core) RunDue(ctx context.Context) error {
	core, err := c.inside()
	if err != nil {
		return err
	}
	if err := core.RunDue(ctx); err != nil {
		return unavailable(err)
	}
	return nil
}

// OverdueWork is the record of one kind that has waited longest for a worker.
type OverdueWork struct {
	// Kind is a [ResourceType], or "event", "delivery", "receipt" or "code".
	Kind string
	ID   string
	Due  time.Time
	// Late is how long ago the work came due.
	Late time.Duration
}

// Overdue returns the oldest waiting work of every kind, oldest first, whether
// or not this process works that kind. A Late that keeps growing means that no
// running process has the service, or that the record is stuck. Events wait for
// the webhook service, which clears them even if it has no subscribers.
func (c *Core) Overdue(ctx context.Context) ([]OverdueWork, error) {
	core, err := c.inside()
	if err != nil {
		return nil, err
	}
	var overdue []OverdueWork
	now := core.Now()
	for _, kind := range []string{
		kernel.KindCashIn, kernel.KindTemplate, kernel.KindTransaction, kernel.KindDeposit, kernel.KindCardOrder,
		kernel.KindEvent, kernel.KindWebhook, kernel.KindReceipt, kernel.KindCode,
	} {
		records, err := core.Store(ctx).List(ctx, store.Query{Kind: kind, DueBy: now, ByDue: true, Limit: 1})
		if err != nil {
			return nil, unavailable(err)
		}
		for _, r := range records {
			overdue = append(overdue, OverdueWork{Kind: kind, ID: r.ID, Due: r.Due, Late: now.Sub(r.Due)})
		}
	}
	slices.SortStableFunc(overdue, func(a, b OverdueWork) int { return a.Due.Compare(b.Due) })
	return overdue, nil
}

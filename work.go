package onramp

import (
	"context"
	"time"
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
	core, err := c.inside(ctx)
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
	core, err := c.inside(ctx)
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
	// Kind is a [ResourceType], or a kind of record that serves one, such as
	// "event", "outbox" (webhooks not yet tried), "delivery" (one that is tried again),
	// "receipt" or "code". More may be added.
	Kind string
	ID   string
	Due  time.Time
	// Late is how long ago the work came due.
	Late time.Duration
}

// Overdue returns the oldest waiting work of every kind, oldest first, whether
// or not this process works that kind. A Late that keeps growing means that no
// running process has the service, or that the record is stuck. Events count
// only while the store has a subscriber.
func (c *Core) Overdue(ctx context.Context) ([]OverdueWork, error) {
	core, err := c.inside(ctx)
	if err != nil {
		return nil, err
	}
	now := core.Now()
	items, err := core.Overdue(ctx, now, 1)
	if err != nil {
		return nil, unavailable(err)
	}
	var overdue []OverdueWork
	for _, item := range items {
		overdue = append(overdue, OverdueWork{Kind: item.Kind, ID: item.ID, Due: item.Since, Late: now.Sub(item.Since)})
	}
	return overdue, nil
}

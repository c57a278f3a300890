package main

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp/bench/shop"
)

// instance is a shop, in this process or in another.
type instance interface {
	Start(context.Context) (stop func(), err error)
	Load(ctx context.Context, callers, n int) error
	Counts() (shop.Counts, error)
	Settle(context.Context) error
	Verify(ctx context.Context, n int) error
}

// fleet is the instances that share one store.
type fleet struct {
	instances []instance
	// bought and events count what the instances have been asked to do.
	bought, events int
}

func newFleet(instances ...instance) *fleet { return &fleet{instances: instances} }

// purchases returns how many a second the callers and the workers complete.
func (f *fleet) purchases(ctx context.Context, callers, n int) (float64, error) {
	each := n / len(f.instances)
	return f.timed(ctx, each*len(f.instances), shop.Events, func() error {
		var group errgroup.Group
		for _, in := range f.instances {
			group.Go(func() error { return in.Load(ctx, callers/len(f.instances), each) })
		}
		return group.Wait()
	})
}

// timed runs the workers while load starts n purchases, and returns their rate.
func (f *fleet) timed(ctx context.Context, n, eventsEach int, load func() error) (float64, error) {
	for _, in := range f.instances {
		stop, err := in.Start(ctx)
		defer stop()
		if err != nil {
			return 0, err
		}
	}
	began := time.Now()
	if err := load(); err != nil {
		return 0, err
	}
	err := f.finish(ctx, n, eventsEach)
	return perSecond(n, began), err
}

// finish waits until n more purchases are stored as completed, their events as
// received, and their money is in the books.
func (f *fleet) finish(ctx context.Context, n, eventsEach int) error {
	f.bought, f.events = f.bought+n, f.events+n*eventsEach
	if err := await(ctx, func() (bool, error) {
		done, err := f.counts()
		return done.Completed >= int64(f.bought) && done.Heard >= int64(f.events), err
	}); err != nil {
		return err
	}
	for _, in := range f.instances { // each waits for the commits that it has in hand
		if err := in.Settle(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (f *fleet) counts() (sum shop.Counts, err error) {
	for _, in := range f.instances {
		c, err := in.Counts()
		if err != nil {
			return sum, err
		}
		sum.Delivered, sum.Heard, sum.Conflicts = sum.Delivered+c.Delivered, sum.Heard+c.Heard, sum.Conflicts+c.Conflicts
		sum.Completed += c.Completed
	}
	return sum, nil
}

func (f *fleet) verify(ctx context.Context) error { return f.instances[0].Verify(ctx, f.bought) }

// side makes a contender of the fleet.
func (f *fleet) side(name string, callers, n int) side {
	return side{name, func(ctx context.Context) (float64, error) { return f.purchases(ctx, callers, n) }}
}

package kernel

import (
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp/store"
)

// ErrMigrating refuses a call while the store's open work is being migrated.
var ErrMigrating = errors.New("the store is being migrated")

// Gate keeps a core from a store that is in another format. Package migrate has the one.
type Gate interface {
	// Ready returns nil if calls are served.
	Ready(ctx context.Context) error
	// Join puts a host's transaction behind the gate.
	Join(tx store.Store) store.Store
	// Migrate works for at most about the given time, and reports whether nothing is left.
	Migrate(ctx context.Context, share time.Duration) (done bool, err error)
}

// ungated serves a core whose store needs no watching.
type ungated struct{}

func (ungated) Ready(context.Context) error                          { return nil }
func (ungated) Join(tx store.Store) store.Store                      { return tx }
func (ungated) Migrate(context.Context, time.Duration) (bool, error) { return true, nil }

// Ready returns nil if the store is in this build's format.
func (c *Core) Ready(ctx context.Context) error { return c.settings.Gate.Ready(WithoutTx(ctx)) }

// BareStore returns the store from behind its gate, for records that are not the library's.
func (c *Core) BareStore() store.Store {
	if guarded, ok := c.settings.Store.(interface{ Bare() store.Store }); ok {
		return guarded.Bare()
	}
	return c.settings.Store
}

// migrationShare is how long Run migrates at a stretch.
const migrationShare = 250 * time.Millisecond

// awaitStore migrates until calls are served, and reports false if ctx ends first.
func (c *Core) awaitStore(ctx context.Context) bool {
	for {
		wait := time.Millisecond
		if err := c.Ready(ctx); err == nil {
			return true
		} else if !errors.Is(err, ErrMigrating) && ctx.Err() == nil {
			c.Log().ErrorContext(ctx, "the store is not ready", "error", err)
			wait = c.settings.PollInterval
		}
		if !sleep(ctx, wait) {
			return false
		}
	}
}

// migrateHistory leaves half of its time to the calls that are served meanwhile.
func (c *Core) migrateHistory(ctx context.Context) {
	for {
		done, err := c.settings.Gate.Migrate(ctx, migrationShare)
		wait := migrationShare
		if err != nil && ctx.Err() == nil {
			c.Log().ErrorContext(ctx, "the migration failed, and will be tried again", "error", err)
			wait = c.settings.PollInterval
		}
		if done || !sleep(ctx, wait) {
			return
		}
	}
}

// migrateOnce gives each stage of a migration one turn, for RunDue.
func (c *Core) migrateOnce(ctx context.Context) error {
	for range 2 {
		if done, err := c.settings.Gate.Migrate(ctx, CommitTimeout); done || err != nil {
			return err
		}
	}
	return nil
}

func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}

package kernel

import (
	"context"
	"sync/atomic"
	"time"
)

// Cache keeps a stored setting, such as the pauses, for at most one poll. The
// zero value is ready to use.
type Cache[T any] struct {
	latest atomic.Pointer[cached[T]]
}

type cached[T any] struct {
	value T
	at    time.Time
	epoch int64
}

// Get returns the value, from load if the copy is out of date.
func (c *Cache[T]) Get(ctx context.Context, core *Core, load func(context.Context) (T, error)) (T, error) {
	now, epoch := core.Now(), core.epoch.Load()
	if kept := c.latest.Load(); kept != nil && kept.epoch == epoch && now.Sub(kept.at).Abs() < core.settings.PollInterval {
		return kept.value, nil
	}
	value, err := load(ctx)
	if err == nil && !Joined(ctx) { // the host may yet roll back what was read
		c.latest.Store(&cached[T]{value, now, epoch})
	}
	return value, err
}

// Refresh outdates every Cache, and has a running worker look at all its lanes.
// Call it after a commit that changes a cached setting.
func (c *Core) Refresh() {
	c.epoch.Add(1)
	signal(c.worker.refreshed)
}

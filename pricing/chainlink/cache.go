package chainlink

import (
	"context"
	"sync"
	"time"
)

const (
	// refreshAfter is the age at which a value is read again, in the background.
	refreshAfter = 10 * time.Second
	// expireAfter is the age at which callers wait for that read.
	expireAfter = time.Minute
	// readTimeout leaves a till part of its four seconds.
	readTimeout = 3 * time.Second
)

// cache keeps one value that is read from the node. However many callers want
// the value, at most one read is under way.
type cache[T any] struct {
	read func(context.Context, time.Time) (T, error)

	mu              sync.Mutex
	latest, pending *reading[T]
}

type reading[T any] struct {
	began time.Time
	done  chan struct{} // closed once value and err are set
	value T
	err   error
}

// get starts a read if one is due, and returns a function that gives the value.
// That function waits only if the cache has nothing recent enough.
func (c *cache[T]) get(ctx context.Context, now time.Time) func() (T, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	younger := func(age time.Duration) bool { return c.latest != nil && now.Sub(c.latest.began).Abs() < age }
	if c.pending == nil && !younger(refreshAfter) {
		c.pending = &reading[T]{began: now, done: make(chan struct{})}
		go c.fill(context.WithoutCancel(ctx), c.pending) // others may come to wait for it
	}
	r := c.pending
	if younger(expireAfter) {
		r = c.latest
	}
	return func() (value T, err error) {
		select {
		case <-r.done:
			return r.value, r.err
		case <-ctx.Done():
			return value, ctx.Err()
		}
	}
}

func (c *cache[T]) fill(ctx context.Context, r *reading[T]) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	r.value, r.err = c.read(ctx, r.began)

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.pending = nil; r.err == nil {
		c.latest = r
	}
	close(r.done)
}

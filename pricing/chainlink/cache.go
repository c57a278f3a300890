package chainlink

import (
	"context"
	"sync"
	"time"
)

const (
	// readTimeout leaves a till part of its four seconds.
	readTimeout = 3 * time.Second
	// A read that failed is repeated after retryForTill if a quote needs it, and
	// otherwise after retryWhenIdle, so that an outage costs no more requests
	// than a normal day.
	retryForTill  = 2 * time.Second
	retryWhenIdle = 3 * time.Minute
)

// lifetime is how long a value is cached.
type lifetime struct {
	// refresh is the age at which the value is read again, in the background.
	refresh time.Duration
	// expire is the age at which callers wait for that read.
	expire time.Duration
}

func priceLifetime() lifetime { return lifetime{refresh: 25 * time.Second, expire: time.Minute} }

// Gas takes three requests to read, and is a small part of a price.
func gasLifetime() lifetime { return lifetime{refresh: time.Minute, expire: 2 * time.Minute} }

// cache keeps one value that is read from the node. However many callers want
// the value, at most one read is under way.
type cache[T any] struct {
	lifetime
	read func(ctx context.Context, now time.Time) (T, error)

	mu sync.Mutex
	// good is the last read that succeeded, and last the last that began.
	good, last *reading[T]
	underWay   bool
}

type reading[T any] struct {
	began time.Time
	done  chan struct{} // closed once value and err are set
	value T
	err   error
}

// within is false for a reading that is dated far ahead, as after a clock that
// jumped and came back.
func (r *reading[T]) within(age time.Duration, now time.Time) bool {
	return r != nil && now.Sub(r.began).Abs() < age
}

// get starts a read if one is due, and returns a function that gives the value.
// That function waits only if the cache has nothing recent enough.
func (c *cache[T]) get(ctx context.Context, now time.Time) func() (T, error) {
	r := c.current(ctx, now, retryForTill)
	return func() (value T, err error) {
		select {
		case <-r.done:
			return r.value, r.err
		case <-ctx.Done():
			return value, ctx.Err()
		}
	}
}

// warm starts a read if one is due, although no quote needs it.
func (c *cache[T]) warm(ctx context.Context, now time.Time) { c.current(ctx, now, retryWhenIdle) }

func (c *cache[T]) current(ctx context.Context, now time.Time, retryAfter time.Duration) *reading[T] {
	c.mu.Lock()
	defer c.mu.Unlock()
	justFailed := c.last != c.good && c.last.within(retryAfter, now)
	if !c.underWay && !justFailed && !c.good.within(c.refresh, now) {
		c.last, c.underWay = &reading[T]{began: now, done: make(chan struct{})}, true
		go c.fill(context.WithoutCancel(ctx), c.last) // others may come to wait for it
	}
	if c.good.within(c.expire, now) {
		return c.good
	}
	return c.last
}

func (c *cache[T]) fill(ctx context.Context, r *reading[T]) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	r.value, r.err = c.read(ctx, r.began)

	c.mu.Lock()
	defer c.mu.Unlock()
	if c.underWay = false; r.err == nil {
		c.good = r
	}
	close(r.done)
}

package main

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/sandbox"
)

const (
	// maxOffset keeps the offset well inside a time.Duration.
	maxOffset = 200 * 365 * 24 * time.Hour
	// syncEvery is how stale the clock of an idle instance's worker can get.
	syncEvery = 250 * time.Millisecond
)

// sharedClock keeps a running clock ahead of real time by the offset in the store.
type sharedClock struct {
	clock  sandbox.Clock
	offset setting

	mu      sync.Mutex
	applied time.Duration
}

// sync catches up with what any instance has added to the offset.
func (c *sharedClock) sync(ctx context.Context) error {
	record, err := c.offset.read(ctx)
	if err != nil {
		return err
	}
	offset, err := parseOffset(record.Data)
	c.mu.Lock()
	defer c.mu.Unlock()
	if offset > c.applied { // a slower read must not turn the clock back
		c.clock.Advance(offset - c.applied)
		c.applied = offset
	}
	return err
}

// follow syncs until ctx ends.
func (c *sharedClock) follow(ctx context.Context) error {
	ticker := time.NewTicker(syncEvery)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
			_ = c.sync(ctx) // the worker already logs a store that is down
		}
	}
}

func (c *sharedClock) advance(ctx context.Context, by time.Duration) error {
	_, err := c.offset.update(ctx, func(stored []byte) ([]byte, error) {
		offset, err := parseOffset(stored)
		return []byte((offset + by).String()),
			cmp.Or(err, check.That(by <= maxOffset-offset, "advance", "must leave the clock at most 200 years ahead"))
	})
	if err != nil {
		return err
	}
	return c.sync(ctx)
}

func parseOffset(stored []byte) (time.Duration, error) {
	return time.ParseDuration(cmp.Or(string(stored), "0s"))
}

package sandboxhttp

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
	clock  *sandbox.Clock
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

// Run runs the system's worker until ctx ends, in place of the core's Run. It
// also follows the clock, so that an idle server sees another server move it.
func (s *Server) Run(ctx context.Context) error {
	stopped := make(chan error, 1)
	go func() { stopped <- s.system.Core.Run(ctx) }()
	ticker := time.NewTicker(syncEvery)
	defer ticker.Stop()
	for {
		select {
		case err := <-stopped:
			return err
		case <-ticker.C:
			_ = s.clock.sync(ctx) // the worker already logs a store that is down
		}
	}
}

// Advance moves the clock of every server on the store, and does all the work
// that is then due. With zero it only does the work.
func (s *Server) Advance(ctx context.Context, by time.Duration) error {
	if by < 0 {
		return check.Invalid("advance", "must not be negative")
	}
	if by > 0 {
		// Work from before the jump is finished first. Otherwise the time of its
		// retry would depend on which side of the jump it ended. A failure shows below.
		_ = s.system.Core.RunDue(ctx)
		if err := s.clock.advance(ctx, by); err != nil {
			return err
		}
	}
	return s.system.Core.RunDue(ctx)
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

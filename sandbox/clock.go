package sandbox

import (
	"sync/atomic"
	"time"
)

// Clock is an [onramp.Clock] that a test moves. The zero value runs with the
// system's clock, plus whatever it has been advanced by. It is safe for
// concurrent use.
type Clock struct {
	start  time.Time // zero for a clock that runs
	offset atomic.Int64
}

// NewClock returns a clock that stands still at start until it is advanced.
func NewClock(start time.Time) *Clock { return &Clock{start: start} }

// Now returns the clock's time in UTC.
func (c *Clock) Now() time.Time {
	base := c.start
	if base.IsZero() {
		base = time.Now()
	}
	return base.Add(time.Duration(c.offset.Load())).UTC()
}

// Advance moves the clock, backwards if by is negative. It does no work; see
// [System.Advance].
func (c *Clock) Advance(by time.Duration) { c.offset.Add(int64(by)) }

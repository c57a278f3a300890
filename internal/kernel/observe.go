package kernel

import (
	"context"
	"time"
)

// The types of observation.
const (
	ObservedCommit        = "commit"
	ObservedConflict      = "conflict"
	ObservedProviderCall  = "provider_call"
	ObservedEventDelivery = "delivery"
)

// Observation is one timed step; see onramp.Observation.
type Observation struct {
	Type     string
	Name     string
	Duration time.Duration
	Err      error
}

// Observe tells the host's observer. A panic there must not turn a commit that
// landed into a failure.
func (c *Core) Observe(ctx context.Context, o Observation) {
	if c.settings.Observer == nil {
		return
	}
	defer func() {
		if p := recover(); p != nil {
			c.Log().ErrorContext(ctx, "observer panicked", "panic", p)
		}
	}()
	c.settings.Observer(WithoutTx(ctx), o)
}

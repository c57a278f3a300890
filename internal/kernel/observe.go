package kernel

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/onramp/onramp/store"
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
	Type      string
	Name      string
	Duration  time.Duration
	Err       error
	Resources []string
}

// Observe tells the host's observer. A panic there must not turn a commit that
// landed into a failure.
func (c *Core) Observe(ctx context.Context, o Observation) {
	if c.settings.Observer == nil {
		return
	}
	defer c.survive(ctx, "observer")
	if t, ok := ctx.Value(taskKey{}).(*task); ok && o.Resources == nil && KindOf(t.record.Kind).Prefix != "" {
		o.Resources = []string{t.record.ID}
	}
	c.settings.Observer(WithoutTx(ctx), o)
}

func (c *Core) survive(ctx context.Context, what string) {
	if p := recover(); p != nil {
		c.Log().ErrorContext(ctx, what+" panicked", "panic", CutURLs(fmt.Sprint(p)))
	}
}

// resourcesIn returns the ids of the resources among some writes, if anyone observes.
func (c *Core) resourcesIn(writes []store.Write) (resources []string) {
	for i := 0; i < len(writes) && c.settings.Observer != nil; i++ {
		if KindOf(writes[i].Kind).Prefix != "" {
			resources = append(resources, writes[i].ID)
		}
	}
	return resources
}

// Propagator is onramp.Propagator.
type Propagator interface {
	Inject(context.Context) string
	Extract(context.Context, string) context.Context
}

// Trace returns what a record that is written to a place should store of the trace
// of ctx. Only due work for one customer or one event has a trace: a record that
// all share, such as a wallet, would stay in one trace for good.
func (c *Core) Trace(ctx context.Context, place Place) string {
	if c.settings.Propagator == nil || place.Due.IsZero() ||
		!KindOf(place.Kind).Owned && !slices.Contains([]string{KindEvent, KindOutbox, KindWebhook}, place.Kind) {
		return ""
	}
	defer c.survive(ctx, "propagator")
	if trace := c.settings.Propagator.Inject(ctx); len(trace) <= 255 {
		return trace
	}
	return ""
}

// ContinueTrace returns a context that continues a stored trace.
func (c *Core) ContinueTrace(ctx context.Context, trace string) (resumed context.Context) {
	if resumed = ctx; c.settings.Propagator != nil && trace != "" {
		defer c.survive(ctx, "propagator")
		if extracted := c.settings.Propagator.Extract(ctx, trace); extracted != nil {
			resumed = extracted
		}
	}
	return resumed
}

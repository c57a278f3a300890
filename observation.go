package onramp

import (
	"context"
	"time"

	"github.com/onramp/onramp/internal/kernel"
)

// ObservationType says what was observed. More may be added.
type ObservationType string

// The types of observation.
const (
	// ObservedCommit is a commit that landed or, if Err is set, may have.
	// Name is the operation, such as "cashin.Create".
	ObservedCommit ObservationType = "commit"
	// ObservedConflict is a commit that lost to another and wrote nothing. The
	// library tries again by itself. Name is the operation.
	ObservedConflict ObservationType = "conflict"
	// ObservedProviderCall is a call to the host's code. Name is the interface
	// and method, such as "Deliverer.Deliver".
	ObservedProviderCall ObservationType = "provider_call"
	// ObservedEventDelivery is one attempt to send an event. Name is the subscriber's.
	ObservedEventDelivery ObservationType = "delivery"
)

// Observation is one timed step, for a host's metrics or traces. Type and Name
// take few values, so they are safe as labels.
type Observation struct {
	Type     ObservationType
	Name     string
	Duration time.Duration
	Err      error
	// Resources has the ids of the resources that a commit wrote, that the worker
	// called a provider for, or that an event is about. They are for spans and logs,
	// and never for labels.
	Resources []string
}

// Propagator carries a trace through the store, from the request that makes work
// due to the worker that does it, in whatever process. The worker's context is then
// the one that [Config.Observer], providers and subscribers get, so one trace
// follows a purchase from the till through screening, delivery and webhooks.
type Propagator interface {
	// Inject returns the trace of ctx as text, such as a W3C traceparent, or "" for
	// none. Text of more than 255 bytes is not stored.
	Inject(ctx context.Context) string
	// Extract returns a context that continues the trace which Inject described.
	Extract(ctx context.Context, trace string) context.Context
}

func adaptObserver(observer func(context.Context, Observation)) func(context.Context, kernel.Observation) {
	if observer == nil {
		return nil
	}
	return func(ctx context.Context, o kernel.Observation) {
		observer(ctx, Observation{Type: ObservationType(o.Type), Name: o.Name, Duration: o.Duration, Err: o.Err, Resources: o.Resources})
	}
}

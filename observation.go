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
}

func adaptObserver(observer func(context.Context, Observation)) func(context.Context, kernel.Observation) {
	if observer == nil {
		return nil
	}
	return func(ctx context.Context, o kernel.Observation) {
		observer(ctx, Observation{Type: ObservationType(o.Type), Name: o.Name, Duration: o.Duration, Err: o.Err})
	}
}

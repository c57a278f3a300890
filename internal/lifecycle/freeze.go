package lifecycle

import (
	"time"

	"github.com/onramp/onramp"
)

// Freeze is the flag that stops money beside its unchanged status. It keeps
// every period, oldest first, since the books date each one.
type Freeze []Period

// Period is one freeze. Until is zero while it lasts.
type Period struct {
	From  time.Time `json:"from"`
	Until time.Time `json:"until,omitzero"`
	// Status is the resource's, which cannot change meanwhile.
	Status string `json:"status"`
}

// On reports whether the money is frozen now.
func (f Freeze) On() bool { return len(f) > 0 && f[len(f)-1].Until.IsZero() }

// Begin freezes money that is not frozen, as write.Commands has made sure.
func (f *Freeze) Begin(status string, now time.Time) {
	*f = append(*f, Period{From: now, Status: status})
}

// Lift ends the freeze, and reports whether there was one.
func (f Freeze) Lift(now time.Time) bool {
	on := f.On()
	if on {
		f[len(f)-1].Until = now
	}
	return on
}

// Queues puts frozen money in the backlog.
func (f Freeze) Queues() []onramp.Queue {
	if f.On() {
		return []onramp.Queue{onramp.QueueFrozen}
	}
	return nil
}

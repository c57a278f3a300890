package ordertemplate

import (
	"slices"
	"time"

	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

// An initiator's reason is erased too, since it may quote what it was sent.
func allowErasure(core *kernel.Core) { backoffice.Erasable[record](core, "metadata", "rejectedReason") }

func (r *record) Erase() {
	r.Order.Metadata = nil
	backoffice.Blank(&r.RejectedReason)
}

func (r *record) Unsettled(now time.Time) string {
	switch status := r.statusAt(now); {
	case status == StatusConsumed:
		return "is waiting for its initiator"
	case slices.Contains(active(), status):
		return "can still be paid"
	}
	return ""
}

package transaction

import (
	"time"

	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

// A provider's messages are erased too, since they may quote what it was sent.
func allowErasure(core *kernel.Core) {
	backoffice.Erasable[record](core, "metadata", "error.message", "lastError")
}

func (r *record) Erase() {
	r.Order.Metadata = nil
	backoffice.Blank(&r.FailureMessage)
}

func (r *record) Unsettled(time.Time) string {
	switch {
	case r.Freeze.On():
		return "is frozen"
	case r.State == refundPending:
		return "is awaiting its refund"
	case r.State == fundsPulled, r.State == underReview:
		return "is processing"
	}
	return ""
}

package transaction

import (
	"time"

	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

func allowErasure(core *kernel.Core) { backoffice.Erasable[record](core) }

// PersonalData includes a provider's messages, since they may quote what it was sent.
func (r *record) PersonalData() []backoffice.Field {
	return []backoffice.Field{
		backoffice.Pairs("metadata", &r.Order.Metadata),
		backoffice.Text("error.message", &r.FailureMessage),
		backoffice.Text("lastError", &r.LastError),
	}
}

func (r *record) Unsettled(time.Time) string {
	switch {
	case r.Freeze.On():
		return "is frozen"
	case r.Stage == StateRefundPending:
		return "is awaiting its refund"
	case r.Stage == StateFundsPulled, r.Stage == StateUnderReview:
		return "is processing"
	}
	return ""
}

package ordertemplate

import (
	"slices"
	"time"

	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

func allowErasure(core *kernel.Core) { backoffice.Erasable[record](core) }

// PersonalData includes an initiator's reason, since it may quote what it was sent.
func (r *record) PersonalData() []backoffice.Field {
	return []backoffice.Field{backoffice.Pairs("metadata", &r.Order.Metadata), backoffice.Text("rejectedReason", &r.RejectedReason)}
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

package cashin

import (
	"time"

	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
)

func allowErasure(core *kernel.Core) { backoffice.Erasable[record](core) }

func (r *record) PersonalData() []backoffice.Field {
	return []backoffice.Field{backoffice.Pairs("metadata", &r.Order.Metadata)}
}

func (r *record) Unsettled(now time.Time) string {
	if r.statusAt(now) == StatusPending {
		return "can still be paid"
	}
	return ""
}

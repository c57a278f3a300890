package ordertemplate

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// Delete revokes an active template's barcode. The template stays on record.
// While a till is taking payment it returns [onramp.ErrPaymentInProgress].
func (s *Service) Delete(ctx context.Context, id string) (Template, error) {
	return s.command(ctx, "ordertemplate.Delete", id, ActionDelete, func(u *write.Unit, r *record) error {
		return s.delete(u, r, DeletedByUser)
	})
}

func (s *Service) delete(u *write.Unit, r *record, reason DeletedReason) error {
	r.DeletedReason = reason
	return s.move(u, r, ActionDelete, onramp.EventOrderTemplateDeleted)
}

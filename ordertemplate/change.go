package ordertemplate

import (
	"cmp"
	"context"
	"maps"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// UpdateParams holds what to change: at least one field. A nil field stays as
// it is, and any other is replaced whole, so an empty map clears the metadata.
type UpdateParams struct {
	Amount      *decimal.Decimal
	Destination *onramp.Destination
	Metadata    map[string]string
}

// Update changes an active, unsealed template. It keeps its barcode, its
// deadline, its fee rules and its place in the order of eviction. A new amount
// or destination is checked and estimated as in [Service.Create].
func (s *Service) Update(ctx context.Context, id string, params UpdateParams) (Template, error) {
	destination, err := params.check()
	if err != nil {
		return Template{}, err
	}
	return s.commands.Do(ctx, "ordertemplate.Update", id, ActionUpdate, func(u *write.Unit, r *record) error {
		if params.Metadata != nil {
			r.Order.Metadata = maps.Clone(params.Metadata)
		}
		if params.Destination != nil {
			r.Order.Destination = destination
		}
		if params.Amount != nil || params.Destination != nil {
			today, err := s.till.FixTerms(u, r.Order)
			if err != nil {
				return err
			}
			r.Order.Destination = today.Destination
			if err := s.estimate(u, r, *cmp.Or(params.Amount, &r.Price.Gross.Decimal)); err != nil {
				return err
			}
			if err := s.till.CheckPolicies(u, r.Order, r.Price, ""); err != nil {
				return err
			}
		}
		return s.move(u, r, ActionUpdate, onramp.EventOrderTemplateUpdated)
	})
}

func (p UpdateParams) check() (destination purchase.Destination, err error) {
	if p.Amount == nil && p.Destination == nil && p.Metadata == nil {
		return destination, check.Invalid(paramAmount, "is required, unless destination or metadata is given")
	}
	if p.Destination != nil {
		destination, err = purchase.NewDestination(*p.Destination)
	}
	if p.Amount != nil {
		err = cmp.Or(check.Positive(paramAmount, *p.Amount), err)
	}
	return destination, cmp.Or(err, check.Metadata(p.Metadata))
}

// Delete revokes an active template's barcode. The template stays on record.
// While a till is taking payment it returns [onramp.ErrPaymentInProgress].
func (s *Service) Delete(ctx context.Context, id string) (Template, error) {
	return s.commands.Do(ctx, "ordertemplate.Delete", id, ActionDelete, func(u *write.Unit, r *record) error {
		return s.delete(u, r, DeletedByUser, onramp.Audit{})
	})
}

// Cancel is Delete for a barcode that must not be paid, as when its customer
// reports a scam. Cash that still arrives can be applied only with the override.
// The audit may be empty.
func (s *Service) Cancel(ctx context.Context, id string, audit onramp.Audit) (Template, error) {
	if err := check.Audit(audit); err != nil {
		return Template{}, err
	}
	return s.commands.Do(ctx, "ordertemplate.Cancel", id, ActionDelete, func(u *write.Unit, r *record) error {
		return s.delete(u, r, DeletedByOperator, audit)
	})
}

func (s *Service) delete(u *write.Unit, r *record, reason DeletedReason, audit onramp.Audit) error {
	r.DeletedReason = reason
	return s.moveBy(audit, u, r, ActionDelete, onramp.EventOrderTemplateDeleted)
}

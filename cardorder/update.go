package cardorder

import (
	"cmp"
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// UpdateParams holds what to correct: at least one field. One that is nil or
// empty stays as it is. The rules are those of [CreateParams].
type UpdateParams struct {
	ShippingAddress *onramp.Address
	EmbossedName    string
}

// Update corrects an open order, until its card is attempted.
func (s *Service) Update(ctx context.Context, id string, params UpdateParams) (Order, error) {
	shipping, shippingErr := newAddress(params.ShippingAddress)
	name, nameErr := givenName(params.EmbossedName)
	if err := cmp.Or(shippingErr, nameErr,
		check.That(shipping != nil || name != "", paramName, "is required, unless shippingAddress is given"),
	); err != nil {
		return Order{}, err
	}
	return s.command(ctx, "cardorder.Update", id, ActionUpdate, func(u *write.Unit, r *record) error {
		if shipping != nil {
			customer, err := customerOf(u, r)
			if err != nil {
				return err
			}
			if err := r.shipTo(shipping, customer); err != nil {
				return err
			}
		}
		r.EmbossedName = cmp.Or(name, r.EmbossedName)
		return s.move(u, r, ActionUpdate, onramp.EventCardOrderUpdated, onramp.Audit{})
	})
}

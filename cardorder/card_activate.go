package cardorder

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// ActivateCard activates a physical card that has reached its owner. The audit
// may be empty.
func (s *Service) ActivateCard(ctx context.Context, id string, audit onramp.Audit) (Order, error) {
	if err := check.Audit(audit); err != nil {
		return Order{}, err
	}
	return s.command(ctx, "cardorder.ActivateCard", id, ActionActivateCard, func(u *write.Unit, r *record) error {
		// Activation is safe to repeat, so it needs no committed intent.
		if s.config.Activator != nil {
			activation := Activation{CardID: r.CardID, OrderID: r.ID, CustomerID: r.CustomerID}
			if _, err := write.Ask(u, "Activator.ActivateCard", r.CardID, func(ctx context.Context) (bool, error) {
				return true, s.config.Activator.ActivateCard(ctx, activation)
			}); err != nil {
				return err
			}
		}
		r.CardActive = true
		return s.move(u, r, ActionActivateCard, onramp.EventCardOrderCardActivated, audit)
	})
}

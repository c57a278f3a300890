package cashin

import (
	"cmp"
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// RefreshParams holds the options of [Service.Refresh].
type RefreshParams struct {
	// IdempotencyKey makes the call safe to repeat. Without one, a repeat
	// revokes the code that the first call returned.
	IdempotencyKey string
}

// Refresh gives a pending cash-in a new code with a full lifetime, and revokes
// the old one. The estimate and the terms stay. While a till is taking payment it
// returns [onramp.ErrPaymentInProgress]. Pauses and policies apply as in Create.
func (s *Service) Refresh(ctx context.Context, id string, params RefreshParams) (CashIn, error) {
	const operation = "cashin.Refresh"
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (CashIn, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return CashIn{}, err
		}
		request := write.Request{Key: params.IdempotencyKey, CustomerID: r.Order.CustomerID, Operation: operation, Input: id}
		return write.Once(u, request, func() (CashIn, error) {
			if err := s.permit(r, ActionRefresh, u.Now); err != nil {
				return CashIn{}, err
			}
			if err := s.issueCode(u, r); err != nil {
				return CashIn{}, err
			}
			return s.move(u, r, ActionRefresh, onramp.EventCashInRefreshed)
		})
	})
}

// permit refuses what the status does not allow, and anything while a till has
// the cash-in in hand.
func (s *Service) permit(r *record, action Action, now time.Time) error {
	if action == ActionPay && r.statusAt(now) == StatusPending && !now.Before(r.Ticket.ExpiresAt) {
		return s.machine.Refuse(r.ID, r.Status, action, "its code has expired")
	}
	return cmp.Or(s.machine.Check(r.ID, r.statusAt(now), action), r.Ticket.CheckFree(now))
}

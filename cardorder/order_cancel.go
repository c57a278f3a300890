package cardorder

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Cancel ends an unpaid order, and frees its coupon and its hash; see also
// [Config.WideCancel]. The audit may be empty.
//
// It asks no chain. A transfer that was never confirmed is not counted as paid.
func (s *Service) Cancel(ctx context.Context, id string, audit onramp.Audit) (Order, error) {
	if err := check.Audit(audit); err != nil {
		return Order{}, err
	}
	return s.command(ctx, "cardorder.Cancel", id, ActionCancel, func(u *write.Unit, r *record) error {
		return s.cancel(u, r, ActionCancel, audit)
	})
}

// Refund is an operator's way to end a paid order that cannot get its card.
// What was paid becomes [Order.RefundDue], for the host to send back; the hash
// stays spent.
//
// If an earlier attempt at the card was given up on, the issuer is asked once
// more. Should it have the card after all, the order gets it and is not refunded.
func (s *Service) Refund(ctx context.Context, id string, audit onramp.Audit) (Order, error) {
	if err := check.Operator(audit); err != nil {
		return Order{}, err
	}
	order, err := s.command(ctx, "cardorder.Refund", id, ActionRefund, func(u *write.Unit, r *record) error {
		if r.Issuance.Doubtful {
			if cardID, err := s.findCard(u, r); err != nil {
				return err
			} else if cardID != "" {
				return s.completeCard(u, r, cardID)
			}
		}
		return s.cancel(u, r, ActionRefund, audit)
	})
	if order.Card != nil {
		return Order{}, s.machine.Check(order.ID, order.Status, ActionRefund)
	}
	return order, err
}

func (s *Service) cancel(u *write.Unit, r *record, action Action, audit onramp.Audit) error {
	if err := giveBackCoupon(u, r); err != nil {
		return err
	}
	r.RefundDue, r.Watch = r.Paid, write.Retry{}
	return s.move(u, r, action, onramp.EventCardOrderCancelled, audit)
}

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
// It asks no chain. The worker still looks the hash up, and records any money
// that arrived as a [CardPayment] that is owed.
func (s *Service) Cancel(ctx context.Context, id string, audit onramp.Audit) (Order, error) {
	if err := check.Audit(audit); err != nil {
		return Order{}, err
	}
	return s.end(ctx, "cardorder.Cancel", id, ActionCancel, audit)
}

// Refund is an operator's way to end a paid order that cannot get its card. Its
// payment becomes owed, for [Service.ReturnPayment], and the hash stays spent.
//
// It asks the issuer first. If the issuer has a card for the order, as it may
// after a backup was restored, the order gets that card and is not refunded.
func (s *Service) Refund(ctx context.Context, id string, audit onramp.Audit) (Order, error) {
	if err := check.Operator(audit); err != nil {
		return Order{}, err
	}
	return s.end(ctx, "cardorder.Refund", id, ActionRefund, audit)
}

// end cancels an order, unless it is confirmed and turns out to have a card.
func (s *Service) end(ctx context.Context, operation, id string, action Action, audit onramp.Audit) (Order, error) {
	order, err := s.command(ctx, operation, id, action, func(u *write.Unit, r *record) error {
		if r.Paid != nil {
			if cardID, err := s.anyCard(u, r); err != nil {
				return err
			} else if cardID != "" {
				return s.completeCard(u, r, cardID)
			}
		}
		return s.cancel(u, r, action, audit)
	})
	if order.Card != nil {
		return Order{}, s.machine.Check(order.ID, order.Status, action)
	}
	return order, err
}

func (s *Service) cancel(u *write.Unit, r *record, action Action, audit onramp.Audit) error {
	if err := giveBackCoupon(u, r); err != nil {
		return err
	}
	if err := keepWatching(u, r); err != nil {
		return err
	}
	p, err := s.paymentOf(u, r)
	if err != nil {
		return err
	}
	if r.RefundDue, r.Watch = r.Paid, (write.Retry{}); p != nil {
		if err := s.release(u, p, audit); err != nil {
			return err
		}
		r.RefundDue = new(p.Owed)
	}
	return s.move(u, r, action, onramp.EventCardOrderCancelled, audit)
}

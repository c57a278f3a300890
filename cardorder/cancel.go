package cardorder

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Cancel ends an unpaid order, for its customer or an operator, and frees its coupon
// and its hash; see also [Config.WideCancel]. The audit may be empty.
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
	order, err := s.orders.Do(ctx, operation, id, action, func(u *write.Unit, r *orderRecord) error {
		if r.Paid != nil {
			if cardID, err := s.findCard(u, r.Issuance); err != nil {
				return err
			} else if cardID != "" {
				return s.completeCard(u, r, cardID)
			}
		}
		return s.cancel(u, r, action, audit)
	})
	if order.Card != nil {
		return Order{}, s.orderStates.Check(order.ID, order.Status, action)
	}
	return order, err
}

func (s *Service) cancel(u *write.Unit, r *orderRecord, action Action, audit onramp.Audit) error {
	if err := giveBackCoupon(u, r); err != nil {
		return err
	}
	p, err := paymentOf(u, r)
	if err != nil {
		return err
	}
	if r.RefundDue = r.Paid; p != nil {
		if err := s.releasePayment(u, p, audit); err != nil {
			return err
		}
		r.RefundDue = new(p.Currency.Amount(decimal.Max(p.owed(), decimal.Zero)))
	}
	return s.move(u, r, action, onramp.EventCardOrderCancelled, audit)
}

// reconsiderAfter is how long an order's abandonment is put off while its hash is watched.
const reconsiderAfter = time.Hour

// abandon is the worker's part for an unpaid order that has reached [Config.AbandonAfter].
// A hash whose watch has ended will never pay the order.
func (s *Service) abandon(u *write.Unit, r *orderRecord) error {
	if r.Status != StatusPendingTransaction {
		return nil
	}
	w, err := watchOf(u, r)
	if err != nil {
		return err
	}
	if w.open() {
		r.AbandonAt = u.Now.Add(reconsiderAfter)
		u.Put(r)
		return nil
	}
	u.Pin(w) // a confirmation may be starting it again
	return s.cancel(u, r, ActionCancel, onramp.Audit{})
}

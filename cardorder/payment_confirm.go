package cardorder

import (
	"context"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// ConfirmPayment checks that an order is free, or that its transaction is final
// and pays it in one transfer. The order is then READY, or CONFIRMATIONREQUIRED
// if the customer has more to verify.
//
// A transaction that reverted fails the order: [onramp.ErrPaymentFailed]. Every
// other error leaves the order as it was, and any money that arrived is recorded
// as a [CardPayment]. After [onramp.ErrPaymentPending], or if a provider does not
// answer, the worker goes on asking. If the worker settles the order, this returns
// the result, so a client may poll.
func (s *Service) ConfirmPayment(ctx context.Context, id string) (Order, error) {
	const operation = "cardorder.ConfirmPayment"
	order, err := s.change(ctx, operation, id, func(u *write.Unit, r *record) error {
		if r.SettledByWorker {
			return nil
		}
		return s.confirm(u, r)
	})
	if write.Unanswered(err) || errors.Is(err, onramp.ErrUnavailable) && ctx.Err() != nil {
		ctx, cancel := write.Detach(ctx) // a caller that gave up waiting needs the watch most
		defer cancel()
		if _, failure := s.change(ctx, operation, id, hurryWatch); failure != nil {
			s.core.Log().WarnContext(ctx, "a card payment's watch was not brought forward", "id", id, "error", failure)
		}
	}
	switch {
	case err != nil:
		return Order{}, err
	case order.AmountPaid == nil:
		return Order{}, check.Refuse(onramp.ErrPaymentFailed, paramHash, "reverted, so the order has failed: create a new one")
	}
	return order, nil
}

func (s *Service) confirm(u *write.Unit, r *record) error {
	switch err := s.permit(u, r, ActionConfirmPayment); {
	case err != nil:
		return err
	case r.amountDue().IsZero():
		return s.acceptFree(u, r)
	case r.Hash == "":
		return check.Refuse(onramp.ErrPaymentMissing, paramHash, "must be attached first")
	}
	w, err := watchOf(u, r)
	if err != nil {
		return err
	}
	found, err := s.examine(u, r, w)
	switch {
	case err != nil:
		return err
	case found.notFinal, found.frozen: // a customer is not told of a freeze
		if w.hurry(u, r); w.AnsweredAt.IsZero() {
			w.AnsweredAt = u.Now
			u.Put(w)
		}
		return write.RefuseAfterCommit(check.Refuse(onramp.ErrPaymentPending, paramHash, "is not final yet; the order will be confirmed once it is"))
	}
	w.finish(u, r, found.more)
	return write.RefuseAfterCommit(found.refusal)
}

func (s *Service) acceptFree(u *write.Unit, r *record) error {
	customer, err := customerOf(u, r)
	if err != nil {
		return err
	}
	if err := unbind(u, r); err != nil {
		return err
	}
	return s.accept(u, r, decimal.Zero, customer, onramp.Audit{})
}

func (s *Service) accept(u *write.Unit, r *record, paid decimal.Decimal, customer onramp.Customer, audit onramp.Audit) error {
	r.Paid, r.Watch = &onramp.Amount{Decimal: paid}, write.Retry{}
	r.fillFrom(customer)
	if len(r.unverified(customer)) == 0 {
		return s.move(u, r, ActionConfirmPayment, onramp.EventCardOrderReady, audit)
	}
	if err := s.move(u, r, actionAcceptPayment, onramp.EventCardOrderTransactionComplete, audit); err != nil {
		return err
	}
	return s.move(u, r, actionRequestConfirmation, onramp.EventCardOrderConfirmationRequired, audit)
}

func (s *Service) fail(u *write.Unit, r *record) error {
	if err := giveBackCoupon(u, r); err != nil {
		return err
	}
	r.Watch = write.Retry{}
	return s.move(u, r, actionFail, onramp.EventCardOrderFailed, onramp.Audit{})
}

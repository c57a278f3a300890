package cardorder

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// ConfirmPayment checks that an order is free, or that its transaction is final
// and pays it in one transfer. The order is then READY, or CONFIRMATIONREQUIRED
// if the customer has more to verify.
//
// A transaction that reverted fails the order: [onramp.ErrPaymentFailed]. Every
// other error leaves it as it was. After [onramp.ErrPaymentPending] the worker
// goes on asking for a day; if it settles the order, this returns the result, so
// a client may poll.
func (s *Service) ConfirmPayment(ctx context.Context, id string) (Order, error) {
	order, err := s.change(ctx, "cardorder.ConfirmPayment", id, func(u *write.Unit, r *record) error {
		if r.SettledByWorker {
			return nil
		}
		if err := s.permit(r, ActionConfirmPayment); err != nil {
			return err
		}
		if err := s.settle(u, r); err != nil {
			return err
		}
		if r.Status == StatusPendingTransaction && r.Watch.At.IsZero() {
			r.Watch.Again(u.Now, u.Now)
			u.Put(r)
		}
		return nil
	})
	// These two are errors that commit something, so they are raised out here.
	switch {
	case err != nil:
		return Order{}, err
	case order.Status == StatusPendingTransaction:
		return Order{}, check.Refuse(onramp.ErrPaymentPending, paramHash, "is not final yet; the order will be confirmed once it is")
	case order.AmountPaid == nil:
		return Order{}, check.Refuse(onramp.ErrPaymentFailed, paramHash, "reverted, so the order has failed: create a new one")
	}
	return order, nil
}

// settle takes a pending order as far as its payment allows. It leaves the
// order pending, with no error, if the transaction is not final yet.
func (s *Service) settle(u *write.Unit, r *record) error {
	free := r.amountDue().IsZero()
	var receipt *Receipt
	if !free {
		if r.Hash == "" {
			return check.Refuse(onramp.ErrPaymentMissing, paramHash, "must be attached first")
		}
		var err error
		if receipt, err = s.receiptOf(u, r, r.Hash); receipt == nil || !receipt.Final {
			return err
		}
		if receipt.Reverted {
			return s.fail(u, r)
		}
	}
	customer, err := customerOf(u, r)
	if err != nil {
		return err
	}
	var paid onramp.Amount
	if free {
		err = dropHash(u, r)
	} else {
		paid, err = r.paidBy(*receipt, customer.Wallets)
	}
	if err != nil {
		return err
	}
	return s.accept(u, r, paid, customer)
}

func (s *Service) accept(u *write.Unit, r *record, paid onramp.Amount, customer onramp.Customer) error {
	r.Paid, r.Watch = &paid, write.Retry{}
	r.fillFrom(customer)
	if len(r.unverified(customer)) == 0 {
		return s.move(u, r, ActionConfirmPayment, onramp.EventCardOrderReady, onramp.Audit{})
	}
	if err := s.move(u, r, actionAcceptPayment, onramp.EventCardOrderTransactionComplete, onramp.Audit{}); err != nil {
		return err
	}
	return s.move(u, r, actionRequestConfirmation, onramp.EventCardOrderConfirmationRequired, onramp.Audit{})
}

func (s *Service) fail(u *write.Unit, r *record) error {
	if err := giveBackCoupon(u, r); err != nil {
		return err
	}
	r.Watch = write.Retry{}
	return s.move(u, r, actionFail, onramp.EventCardOrderFailed, onramp.Audit{})
}

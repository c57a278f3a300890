package cardorder

import (
	"cmp"
	"context"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/write"
)

// ApplyPaymentParams names the order to pay. OrderID and Audit.Actor are required.
type ApplyPaymentParams struct {
	OrderID string
	Audit   onramp.Audit
}

// ApplyPayment pays an open order with an unused payment, whoever sent it. One
// transfer must cover what the order has due, and any excess stays owed. If the
// hash is on another open order, it is taken off that order.
func (s *Service) ApplyPayment(ctx context.Context, id string, params ApplyPaymentParams) (CardPayment, error) {
	if err := check.Required(paramOrder, params.OrderID); err != nil {
		return CardPayment{}, err
	}
	return s.payments.Operate(ctx, "cardorder.ApplyPayment", id, PaymentActionApply, params.Audit, func(u *write.Unit, p *paymentRecord) error {
		r, err := s.payableBy(u, p, params.OrderID)
		if err != nil {
			return err
		}
		customer, err := customerOf(u, r)
		if err != nil {
			return err
		}
		holder, err := holderOf(u, p.Hash)
		if holder != nil && holder != r && holder.Status == StatusPendingTransaction {
			err = s.evict(u, holder)
		}
		if err != nil {
			return err
		}
		if err := bind(u, r, p.Hash); err != nil {
			return err
		}
		g, err := guardOf(u, p.Hash)
		if err != nil {
			return err
		}
		if err := s.spend(u, g, p, r, params.Audit); err != nil {
			return err
		}
		r.SettledByWorker = true
		return s.accept(u, r, p.Largest.Decimal, customer, params.Audit)
	})
}

// payableBy returns the order that an operator names, if the payment can pay it.
func (s *Service) payableBy(u *write.Unit, p *paymentRecord, orderID string) (*orderRecord, error) {
	r, err := write.Find[orderRecord](u, orderID)
	if r == nil {
		return nil, cmp.Or(err, check.Invalid(paramOrder, "is not a known order"))
	}
	return r, cmp.Or(
		s.permit(u, r, ActionConfirmPayment),
		check.That(r.amountDue().IsPositive(), paramOrder, "is free, and needs no payment"),
		check.That(r.Terms.ChainID == p.ChainID && eth.SameAddress(r.Terms.Recipient, p.Recipient), paramOrder, "is to be paid to another recipient"),
		check.That(r.Terms.Asset == p.Asset, paramOrder, "is to be paid in another asset"),
		r.coveredBy(p.Largest.Decimal, paramOrder))
}

// spend applies a payment to the order that it pays. What the order does not
// need stays owed.
func (s *Service) spend(u *write.Unit, g *hashGuard, p *paymentRecord, r *orderRecord, audit onramp.Audit) error {
	if err := s.paymentStates.Apply(p.ID, &p.Status, PaymentActionApply); err != nil {
		return err
	}
	g.SpentBy, r.Issuance.Key = p.ID, p.key()
	u.Put(g)
	p.Reason, p.OrderID, p.CustomerID, p.Contradiction = "", r.ID, r.CustomerID, nil
	p.move(u.Now, bucketOwed, bucketApplied, r.amountDue().Decimal)
	p.emit(u, onramp.EventCardPaymentApplied, audit)
	if p.owed().IsPositive() {
		p.emit(u, onramp.EventCardPaymentOwed, audit)
	}
	return nil
}

// releasePayment makes the payment of a refunded order owed. Its hash stays spent.
func (s *Service) releasePayment(u *write.Unit, p *paymentRecord, audit onramp.Audit) error {
	if err := s.paymentStates.Apply(p.ID, &p.Status, PaymentActionRefund); err != nil {
		return err
	}
	p.Reason = PaymentReasonOrderClosed
	p.move(u.Now, bucketApplied, p.owedBucket(), p.Applied.Decimal)
	err := s.followBalance(p)
	p.emit(u, onramp.EventCardPaymentUnapplied, audit)
	return err
}

// FreezePayment stops what is owed of a payment from being returned or applied,
// and the payment's order from being refunded. Nothing that the customer can see
// changes. If the customer offers the payment for an order, it stays pending.
func (s *Service) FreezePayment(ctx context.Context, id string, audit onramp.Audit) (CardPayment, error) {
	return s.payments.Operate(ctx, "cardorder.FreezePayment", id, PaymentActionFreeze, audit, func(u *write.Unit, p *paymentRecord) error {
		p.Freeze.Begin(string(p.Status), u.Now)
		p.move(u.Now, bucketOwed, bucketFrozen, p.owed())
		p.emit(u, onramp.EventCardPaymentFrozen, audit)
		return nil
	})
}

// UnfreezePayment lifts a freeze.
func (s *Service) UnfreezePayment(ctx context.Context, id string, audit onramp.Audit) (CardPayment, error) {
	return s.payments.Operate(ctx, "cardorder.UnfreezePayment", id, PaymentActionUnfreeze, audit, func(u *write.Unit, p *paymentRecord) error {
		p.Freeze.Lift(u.Now)
		p.move(u.Now, bucketFrozen, bucketOwed, p.owed())
		p.emit(u, onramp.EventCardPaymentUnfrozen, audit)
		return nil
	})
}

// permitPayment holds the rules for an operator's action on a payment.
func (s *Service) permitPayment(u *write.Unit, p *paymentRecord, action PaymentAction) error {
	switch {
	case action == PaymentActionUnfreeze:
		return nil // a payout may have returned the money meanwhile, so any status will do
	case action == PaymentActionApply && p.Status != PaymentApplied:
		switch g, err := guardOf(u, p.Hash); {
		case err != nil:
			return err
		case g.SpentBy != "" || p.hasCardElsewhere():
			return errUsed()
		case p.Returned.IsPositive():
			return errReturned()
		}
	case action == PaymentActionRecordRefund && !slices.ContainsFunc(p.Returns, returnRecord.byHost):
		return s.paymentStates.Refuse(p.ID, p.Status, action, "the payment has no return that the host sends")
	case (action == PaymentActionReturn || action == PaymentActionFreeze) && !p.owed().IsPositive():
		return s.paymentStates.Refuse(p.ID, p.Status, action, "nothing of the payment is owed")
	case action == PaymentActionReturn && p.hasReturn(ReturnSending): // after a restore, its key may have sent this money too
		return check.Refuse(onramp.ErrInProgress, "", "an earlier return of the payment is still being sent")
	}
	return s.paymentStates.Check(p.ID, p.Status, action)
}

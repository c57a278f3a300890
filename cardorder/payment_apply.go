package cardorder

import (
	"cmp"
	"context"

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
	return s.operate(ctx, "cardorder.ApplyPayment", id, PaymentActionApply, params.Audit, func(u *write.Unit, p *paymentRecord, tx *chainTx) error {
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
		if err := s.spend(u, tx, p, r, params.Audit); err != nil {
			return err
		}
		r.SettledByWorker = true
		return s.accept(u, r, p.Largest.Decimal, customer, params.Audit)
	})
}

// payableBy returns the order that an operator names, if the payment can pay it.
func (s *Service) payableBy(u *write.Unit, p *paymentRecord, orderID string) (*record, error) {
	r, err := write.Find[record](u, orderID)
	if r == nil {
		return nil, cmp.Or(err, check.Invalid(paramOrder, "is not a known order"))
	}
	return r, cmp.Or(
		s.permit(u, r, ActionConfirmPayment),
		check.That(r.amountDue().IsPositive(), paramOrder, "is free, and needs no payment"),
		check.That(r.Terms.ChainID == p.ChainID && eth.SameAddress(r.Terms.Recipient, p.Recipient), paramOrder, "is to be paid to another recipient"),
		r.coveredBy(p.Largest.Decimal, paramOrder))
}

package cardorder

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// spend applies a payment to the order that it pays. What the order does not
// need stays owed.
func (s *Service) spend(u *write.Unit, tx *chainTx, p *paymentRecord, r *record, audit onramp.Audit) error {
	if err := s.payments.Apply(p.ID, &p.Status, PaymentActionApply); err != nil {
		return err
	}
	tx.SpentBy = p.ID
	u.Put(tx)
	p.Reason, p.OrderID, p.CustomerID = "", r.ID, r.CustomerID
	p.shift(u.Now, p.owedPot(), potApplied, r.amountDue().Decimal)
	p.emit(u, onramp.EventCardPaymentApplied, audit)
	if p.owed().IsPositive() {
		p.emit(u, onramp.EventCardPaymentOwed, audit)
	}
	return nil
}

// release makes the payment of a refunded order owed. Its hash stays spent.
func (s *Service) release(u *write.Unit, p *paymentRecord, audit onramp.Audit) error {
	if err := s.payments.Apply(p.ID, &p.Status, paymentActionRefund); err != nil {
		return err
	}
	p.Reason = PaymentReasonOrderClosed
	p.shift(u.Now, potApplied, p.owedPot(), p.Applied.Decimal)
	p.emit(u, onramp.EventCardPaymentUnapplied, audit)
	return nil
}

// paymentOf returns the payment that paid an order, or nil if the order is free
// or unpaid. It first takes in what an earlier release did, which knows no
// payments: it may have accepted the order's hash, or refunded the order.
func (s *Service) paymentOf(u *write.Unit, r *record) (*paymentRecord, error) {
	if r == nil || !r.paidOnChain() {
		return nil, nil
	}
	tx, err := transactionOf(u, r.Hash)
	if err != nil {
		return nil, err
	}
	if tx.SpentBy == "" {
		if err := s.inherit(u, tx, r); err != nil {
			return nil, err
		}
	}
	p, err := write.Follow[paymentRecord](u, tx.SpentBy)
	if err == nil && r.Status == StatusCancelled && p.Status == PaymentApplied {
		p.Inherited = true
		err = s.release(u, p, onramp.Audit{})
	}
	return p, err
}

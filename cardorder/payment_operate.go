package cardorder

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// FreezePayment stops what is owed of a payment from being returned or applied,
// and the payment's order from being refunded. Nothing that the customer can see
// changes. If the customer offers the payment for an order, it stays pending.
func (s *Service) FreezePayment(ctx context.Context, id string, audit onramp.Audit) (CardPayment, error) {
	return s.operate(ctx, "cardorder.FreezePayment", id, PaymentActionFreeze, audit, func(u *write.Unit, p *paymentRecord, _ *chainTx) error {
		if err := p.Freeze.Begin(string(p.Status), u.Now); err != nil {
			return err
		}
		p.shift(u.Now, potOwed, potFrozen, p.owed())
		p.emit(u, onramp.EventCardPaymentFrozen, audit)
		return restrict(u, p)
	})
}

// UnfreezePayment lifts a freeze.
func (s *Service) UnfreezePayment(ctx context.Context, id string, audit onramp.Audit) (CardPayment, error) {
	return s.operate(ctx, "cardorder.UnfreezePayment", id, PaymentActionUnfreeze, audit, func(u *write.Unit, p *paymentRecord, _ *chainTx) error {
		p.Freeze.Lift(u.Now)
		p.shift(u.Now, potFrozen, potOwed, p.owed())
		p.emit(u, onramp.EventCardPaymentUnfrozen, audit)
		return nil
	})
}

// operate applies do to a payment that permits an operator's action.
func (s *Service) operate(
	ctx context.Context, operation, id string, action PaymentAction, audit onramp.Audit, do func(*write.Unit, *paymentRecord, *chainTx) error,
) (CardPayment, error) {
	if err := check.Operator(audit); err != nil {
		return CardPayment{}, err
	}
	return write.UpdateOrRefuse(ctx, s.core, operation, func(u *write.Unit) (CardPayment, error) {
		p, tx, err := s.currentPayment(u, id)
		if err != nil {
			return CardPayment{}, err
		}
		if refusal := s.permitPayment(p, tx, action); refusal != nil {
			return CardPayment{}, write.RefuseAfterCommit(refusal) // what currentPayment took in shows the operator why
		}
		err = do(u, p, tx)
		return p.view(), err
	})
}

// currentPayment loads a payment, with whatever an earlier release has done to its hash.
func (s *Service) currentPayment(u *write.Unit, id string) (*paymentRecord, *chainTx, error) {
	p, err := write.Load[paymentRecord](u, id)
	if err != nil {
		return nil, nil, err
	}
	holder, err := holderOf(u, p.Hash)
	if err != nil {
		return nil, nil, err
	}
	if _, err := s.paymentOf(u, holder); err != nil {
		return nil, nil, err
	}
	if !p.Inherited && p.Status == PaymentUnapplied && cancelledEarlier(u, holder) {
		p.Inherited = true
		p.announce(u)
	}
	tx, err := transactionOf(u, p.Hash)
	return p, tx, err
}

func (s *Service) permitPayment(p *paymentRecord, tx *chainTx, action PaymentAction) error {
	switch {
	case action == PaymentActionUnfreeze && !p.Freeze.On():
		return s.payments.Refuse(p.ID, p.Status, action, "the payment is not frozen")
	case action != PaymentActionUnfreeze && p.Freeze.On():
		return p.Freeze.Check()
	case action == PaymentActionApply && p.Status != PaymentApplied && (tx.SpentBy != "" || p.Contradicted):
		return errUsed()
	case action == PaymentActionApply && p.Status != PaymentApplied && p.Returned.IsPositive():
		return errReturned()
	case action != PaymentActionApply && !p.owed().IsPositive():
		return s.payments.Refuse(p.ID, p.Status, action, "nothing of the payment is owed")
	}
	return s.payments.Check(p.ID, p.Status, action)
}

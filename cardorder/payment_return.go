package cardorder

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// ReturnPaymentParams describes a return. Audit.Actor is required.
type ReturnPaymentParams struct {
	// RefundTransactionHash is the transaction that sends the money back, if known.
	RefundTransactionHash string
	Audit                 onramp.Audit
}

// ReturnPayment records that all that is owed of a payment goes back to its
// sender. The library moves no tokens. Call this first and send the money second:
// until the return is recorded, the payment can still pay an order.
//
// It needs [onramp.Audit.Override] if an earlier release accepted or owed the
// payment, as the host may have refunded that by hand, and if the issuer has a
// card for the payment's cancelled order or has contradicted itself.
func (s *Service) ReturnPayment(ctx context.Context, id string, params ReturnPaymentParams) (CardPayment, error) {
	refundHash, err := optionalHash("refundTransactionHash", params.RefundTransactionHash)
	if err != nil {
		return CardPayment{}, err
	}
	audit := params.Audit
	return s.operate(ctx, "cardorder.ReturnPayment", id, PaymentActionReturn, audit, func(u *write.Unit, p *paymentRecord, _ *chainTx) error {
		if p.doubt(audit) == nil && !audit.Override {
			if err := s.lookForCard(u, p); err != nil {
				return err
			}
		}
		if refusal := p.doubt(audit); refusal != nil {
			return write.RefuseAfterCommit(refusal) // which keeps a card that was found
		}
		if err := s.payments.Apply(p.ID, &p.Status, PaymentActionReturn); err != nil {
			return err
		}
		p.RefundHash = refundHash
		p.shift(u.Now, potOwed, potChain, p.owed())
		p.emit(u, onramp.EventCardPaymentReturned, audit)
		return restrict(u, p)
	})
}

// doubt refuses a return that may pay the customer twice, unless it is overridden.
func (p *paymentRecord) doubt(audit onramp.Audit) error {
	switch {
	case p.Contradicted:
		return check.Override(audit, "the issuer has made a card that the order should not have: close the card first")
	case p.Inherited:
		return check.Override(audit, "an earlier release took this payment, so it may have been refunded by hand")
	}
	return nil
}

// lookForCard asks the issuer about the cancelled order of a payment. A request
// may have landed late, or a restored backup may have forgotten the card.
func (s *Service) lookForCard(u *write.Unit, p *paymentRecord) error {
	if p.Reason != PaymentReasonOrderClosed {
		return nil
	}
	r, err := write.Follow[record](u, p.OrderID)
	if err != nil || r.Status != StatusCancelled {
		return err
	}
	cardID, err := s.anyCard(u, r)
	if cardID == "" {
		return err
	}
	if err := s.completeCard(u, r, cardID); err != nil {
		return err
	}
	p.contradict(u)
	return restrict(u, p)
}

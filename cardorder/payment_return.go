package cardorder

import (
	"cmp"
	"context"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

const paramRefundHash = "refundTransactionHash"

// ReturnPaymentParams describes a return. Audit.Actor is required.
type ReturnPaymentParams struct {
	// Send has the library send the money as a payout. It needs package payout.
	Send bool
	// RefundTransactionHash is the host's own refund, if that is signed already.
	RefundTransactionHash string
	Audit                 onramp.Audit
}

// ReturnPayment returns all that is owed of a payment to its sender. Without Send,
// the host sends [CardPayment.LastReturn], and the return waits in
// [onramp.QueueCardReturnsUnsent] until it has a hash. Call this first and send the
// money second: until the return is recorded, the payment can still pay an order.
// While an earlier return is being sent, the answer is [onramp.ErrInProgress]. If a
// payout that a restored backup has forgotten sent money back, a call without Send
// records that payout instead, and is [onramp.ErrAlreadyDelivered].
//
// It needs [onramp.Audit.Override] if the payment is older than the library's
// records, as the host may have refunded it by hand, and if the issuer has a card
// that the payment bought or has contradicted itself.
func (s *Service) ReturnPayment(ctx context.Context, id string, params ReturnPaymentParams) (CardPayment, error) {
	hash, err := optionalHash(paramRefundHash, params.RefundTransactionHash)
	if err := cmp.Or(err, check.That(hash == "" || !params.Send, paramRefundHash, "must not be given with send")); err != nil {
		return CardPayment{}, err
	}
	return s.payments.Operate(ctx, "cardorder.ReturnPayment", id, PaymentActionReturn, params.Audit, func(u *write.Unit, p *paymentRecord) error {
		if params.Send {
			if err := s.checkSendable(u, p); err != nil {
				return err
			}
		} else if err := s.checkNoLostReturn(u, p, params.Audit); err != nil {
			return err
		}
		if !params.Audit.Override && p.checkOverride(params.Audit) == nil {
			if err := s.lookForCard(u, p); err != nil {
				return err
			}
		}
		if refusal := p.checkOverride(params.Audit); refusal != nil {
			return write.RefuseAfterCommit(refusal) // which keeps a card that was found
		}
		r, to := returnRecord{Amount: p.Owed, Status: ReturnUnsent, CreatedAt: u.Now}, bucketChain
		if params.Send {
			payoutID, err := s.startPayout(u, p, params.Audit)
			if err != nil {
				return err
			}
			r.Status, r.PayoutID, to = ReturnSending, payoutID, bucketPayout
		}
		p.Returns = append(p.Returns, r)
		if hash != "" {
			p.markSent(len(p.Returns)-1, hash)
		}
		p.move(u.Now, bucketOwed, to, p.owed())
		err := s.paymentStates.Apply(p.ID, &p.Status, PaymentActionReturn)
		p.emit(u, onramp.EventCardPaymentReturned, params.Audit)
		return err
	})
}

// checkOverride refuses a return that may pay the customer twice, unless it is overridden.
func (p *paymentRecord) checkOverride(audit onramp.Audit) error {
	switch {
	case p.Contradiction != nil:
		return check.Override(audit, "the issuer has a card that this payment should not have bought: close the card first")
	case p.Inherited:
		return check.Override(audit, "the payment is older than its record, so it may have been refunded by hand")
	}
	return nil
}

// lookForCard asks the issuer whether a payment that pays no order has bought a
// card. A request may have landed late, or a restored backup may have forgotten it.
func (s *Service) lookForCard(u *write.Unit, p *paymentRecord) error {
	if p.Status != PaymentUnapplied {
		return nil
	}
	var cancelled *orderRecord
	keys := issuance{Key: p.key()}
	if p.Reason == PaymentReasonOrderClosed {
		r, err := write.Follow[orderRecord](u, p.OrderID)
		if err != nil {
			return err
		}
		if r.Status == StatusCancelled {
			cancelled = r
		}
		if r.Hash == p.Hash && r.paidOnChain() {
			keys = r.Issuance
		}
	}
	cardID, err := s.findCard(u, keys)
	switch {
	case cardID == "":
		return err
	case cancelled == nil:
		p.contradict(u, issuerSaid(u, issuedForLostOrder, cardID))
		return nil
	}
	err = s.completeCard(u, cancelled, cardID)
	p.contradict(u, issuerSaid(u, issuedAfterCancel, cardID))
	return err
}

// RecordRefundParams names the transaction in which the host sent a return.
// Audit.Actor is required.
type RecordRefundParams struct {
	// RefundTransactionHash may be empty with the override, for money that went back
	// by other means, such as a bank transfer.
	RefundTransactionHash string
	Audit                 onramp.Audit
}

// RecordRefund records that the host has sent a payment's oldest unsent return. If
// none is unsent, it corrects the hash of the latest that the host sent, which
// needs [onramp.Audit.Override]. A hash that is on a return already changes nothing.
func (s *Service) RecordRefund(ctx context.Context, id string, params RecordRefundParams) (CardPayment, error) {
	hash, err := optionalHash(paramRefundHash, params.RefundTransactionHash)
	if err := cmp.Or(err, check.That(hash != "" || params.Audit.Override, paramRefundHash, "is required, unless you override")); err != nil {
		return CardPayment{}, err
	}
	return s.payments.Operate(ctx, "cardorder.RecordRefund", id, PaymentActionRecordRefund, params.Audit, func(u *write.Unit, p *paymentRecord) error {
		if hash == p.Hash {
			return check.Invalid(paramRefundHash, "is the payment's own hash, and not its refund's")
		}
		known := hash != "" && slices.ContainsFunc(p.Returns, func(r returnRecord) bool { return r.TransactionHash == hash })
		if known && !params.Audit.Override { // a repeated call must not pass a second return off as sent
			u.Pin(p)
			return nil
		}
		i := slices.IndexFunc(p.Returns, func(r returnRecord) bool { return r.Status == ReturnUnsent })
		if i < 0 {
			for i = len(p.Returns) - 1; !p.Returns[i].byHost(); {
				i--
			}
			if p.Returns[i].TransactionHash != "" {
				if err := check.Override(params.Audit, "the return has another hash already"); err != nil {
					return err
				}
			}
		}
		p.markSent(i, hash)
		p.emit(u, onramp.EventCardPaymentReturnSent, params.Audit)
		return nil
	})
}

func (r returnRecord) byHost() bool { return r.PayoutID == "" }

func (p *paymentRecord) markSent(i int, hash string) {
	p.Returns[i].Status, p.Returns[i].TransactionHash, p.RefundHash = ReturnSent, hash, ""
	for _, r := range p.Returns {
		p.RefundHash = cmp.Or(r.TransactionHash, p.RefundHash)
	}
}

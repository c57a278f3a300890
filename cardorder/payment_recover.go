package cardorder

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// maxLostPayouts bounds the keys that one search for lost payouts tries.
const maxLostPayouts = 32

// recoverReturns records the returns that payouts have sent, and that a restored
// backup has forgotten. It comes before the payment's money leaves in any other way.
func (s *Service) recoverReturns(u *write.Unit, p *paymentRecord) error {
	payouts, err := s.payoutsFor(p)
	if err != nil {
		return nil //nolint:nilerr // no payout can return this payment
	}
	for range maxLostPayouts {
		answer, err := payouts.FindCardReturn(u, s.nextPayout(p))
		switch {
		case err != nil, answer.Outcome == delivery.Unknown:
			return err
		case answer.Outcome == delivery.Failed:
			p.SkippedKeys++
			u.Put(p)
		case answer.Sent == nil:
			return check.Refuse(onramp.ErrInProgress, "", "a return of the payment that the store has lost is still being sent")
		default:
			if err := s.replayReturn(u, payouts, p, answer.Sent.Amount.Decimal); err != nil {
				return err
			}
		}
	}
	return nil // the deliverer calls every key failed, so it has sent nothing more
}

// replayReturn repeats a lost payout under its key, which books it and sends nothing.
func (s *Service) replayReturn(u *write.Unit, payouts port.Payouts, p *paymentRecord, sent decimal.Decimal) error {
	lost := s.nextPayout(p)
	lost.Amount = sent
	payoutID, err := payouts.ReturnCardMoney(u, lost, onramp.Audit{})
	p.Returns = append(p.Returns, returnRecord{Amount: p.Currency.Amount(sent), Status: ReturnSending, PayoutID: payoutID, CreatedAt: u.Now})
	p.payOut(u.Now, sent)
	err = cmp.Or(err, s.followBalance(p))
	p.emit(u, onramp.EventCardPaymentReturned, onramp.Audit{})
	return err
}

// checkNoLostReturn keeps the host from sending what a lost payout has sent. Only
// the override goes ahead without the deliverer's answer.
func (s *Service) checkNoLostReturn(u *write.Unit, p *paymentRecord, audit onramp.Audit) error {
	known := len(p.Returns)
	switch err := s.recoverReturns(u, p); {
	case len(p.Returns) > known && (err == nil || write.Unanswered(err)):
		return write.RefuseAfterCommit(check.Refuse(onramp.ErrAlreadyDelivered, "", "a payout that the store had lost has returned money of this payment, and is recorded now"))
	case write.Unanswered(err) && audit.Override:
		return nil
	default:
		return err
	}
}

package cardorder

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// CanSend returns nil if [ReturnPaymentParams.Send] can send what is owed of a
// payment, or else the error that says why not.
func (s *Service) CanSend(ctx context.Context, id string) error {
	_, err := write.Read(ctx, s.core, func(u *write.Unit) (struct{}, error) {
		p, err := write.Load[paymentRecord](u, id)
		if err != nil {
			return struct{}{}, err
		}
		return struct{}{}, s.checkSendable(u, p)
	})
	return err
}

func (s *Service) checkSendable(u *write.Unit, p *paymentRecord) error {
	payouts, err := s.payoutsFor(p)
	if err != nil {
		return err
	}
	return payouts.CheckCardReturn(u, s.nextPayout(p))
}

// payoutsFor returns the way to send a payment back, or says why there is none.
func (s *Service) payoutsFor(p *paymentRecord) (port.Payouts, error) {
	const param = "send"
	terms := s.config.Terms
	payouts, ok := kernel.Provided[port.Payouts](s.core)
	switch {
	case !ok:
		return nil, check.Invalid(param, "needs package payout: call payout.New")
	case p.ChainID != terms.ChainID || p.Asset != terms.asset():
		return nil, check.Invalid(param, "is only for payments on the chain and in the asset of today's terms")
	case terms.network() == "":
		return nil, check.Invalid(param, "needs Terms.Network")
	case p.Sender == "":
		return nil, check.Invalid(param, "needs the payment's sender, who is not known")
	}
	if err := terms.canReceive(p.Sender); err != nil {
		return nil, check.Invalid(param, "cannot reach the sender, whose address %v", err)
	}
	return payouts, nil
}

// nextPayout describes the payout of all that is owed. Its key is the payment's
// with a running number, so a restored backup asks for the same payouts again.
func (s *Service) nextPayout(p *paymentRecord) port.CardReturn {
	number := 1 + p.SkippedKeys
	for _, r := range p.Returns {
		if !r.byHost() {
			number++
		}
	}
	terms := s.config.Terms.forCard(false)
	return port.CardReturn{
		Key: fmt.Sprintf("%s.return%d", p.key(), number), PaymentID: p.ID, Payee: p.Sender, Amount: p.owed(),
		Asset: p.Asset, Network: s.config.Terms.network(), Decimals: terms.Tokens[max(terms.tokenIndex(p.Token), 0)].Decimals,
	}
}

// startPayout is for a payment that checkSendable has accepted.
func (s *Service) startPayout(u *write.Unit, p *paymentRecord, audit onramp.Audit) (payoutID string, err error) {
	payouts, _ := kernel.Provided[port.Payouts](s.core)
	return payouts.ReturnCardMoney(u, s.nextPayout(p), audit)
}

// payOut moves what a payout has sent, which may be more than is owed.
func (p *paymentRecord) payOut(now time.Time, sent decimal.Decimal) {
	covered := decimal.Min(sent, decimal.Max(p.owed(), decimal.Zero))
	p.move(now, p.owedBucket(), bucketPayout, covered)
	p.move(now, bucketOwed, bucketPayout, sent.Sub(covered))
}

// payoutPort keeps what package payout calls out of the service's methods.
type payoutPort struct{ *Service }

// PayoutEnded makes a return what its payout really sent. A key that is replayed
// after a restore may have sent less or more, and the difference is then owed.
func (s payoutPort) PayoutEnded(u *write.Unit, paymentID, payoutID string, sent decimal.Decimal, hash string) error {
	p, err := write.Follow[paymentRecord](u, paymentID)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(p.Returns, func(r returnRecord) bool { return r.PayoutID == payoutID })
	if i < 0 {
		return check.Unavailable(fmt.Errorf("card payment %s has no return by payout %s", paymentID, payoutID))
	}
	unsent := sent.Neg()
	if p.Returns[i].Status != ReturnFailed {
		unsent = unsent.Add(p.Returns[i].Amount.Decimal)
	}
	p.move(u.Now, bucketPayout, p.owedBucket(), unsent)
	p.payOut(u.Now, unsent.Neg())
	if err := s.followBalance(p); err != nil {
		return err
	}
	if sent.IsPositive() {
		p.Returns[i].Amount = p.Currency.Amount(sent)
		p.markSent(i, check.Fold(hash))
		p.emit(u, onramp.EventCardPaymentReturnSent, onramp.Audit{})
	} else {
		p.Returns[i].Status = ReturnFailed
	}
	if unsent.IsPositive() {
		p.emit(u, onramp.EventCardPaymentOwed, onramp.Audit{})
	}
	u.Put(p)
	return nil
}

package payout

import (
	"cmp"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/number"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// cardReturns is the port through which card payments reach payouts.
type cardReturns struct{ *Service }

func (s cardReturns) CheckCardReturn(u *write.Unit, r port.CardReturn) error {
	return cmp.Or(
		check.That(s.transactions.Delivers(r.Asset, r.Network), "send", "needs a deliverer for "+r.Asset+" on "+r.Network),
		check.That(r.Amount.IsPositive() && number.HasPlaces(r.Amount, r.Decimals), "send", "needs an amount that is owed, in whole units of the token"),
		checkRoom(u, r.Payee))
}

func (s cardReturns) ReturnCardMoney(u *write.Unit, r port.CardReturn, audit onramp.Audit) (string, error) {
	if err := s.CheckCardReturn(u, r); err != nil {
		return "", err
	}
	payout := &record{
		Reason: ReasonCardReturn, Payee: r.Payee, Amount: onramp.Amount{Decimal: r.Amount}, SourceID: r.PaymentID,
		Destination: purchase.Destination{Asset: r.Asset, Network: r.Network, Decimals: r.Decimals, Address: r.Payee},
	}
	err := s.add(u, payout, cardReturnKey(r), audit)
	return payout.ID, err
}

func (s cardReturns) FindCardReturn(u *write.Unit, r port.CardReturn) (delivery.Answer, error) {
	return s.sender.Deliverers.Serving(r.Asset, r.Network).Find(u, cardReturnKey(r))
}

func cardReturnKey(r port.CardReturn) string { return deriveKey(ReasonCardReturn, r.Asset, r.Key) }

// lacksCards picks out the returns that this process could send, but not record.
func (s *Service) lacksCards(r *record) bool {
	_, hasCards := kernel.Provided[port.CardReturns](s.core)
	return r.Reason == ReasonCardReturn && !hasCards
}

func (s *Service) settleCardReturn(u *write.Unit, r *record) error {
	cards, ok := kernel.Provided[port.CardReturns](s.core)
	if !ok {
		return check.Unavailable(errors.New("only a process that has called cardorder.New can end a card return"))
	}
	var sent decimal.Decimal
	if r.Stage == completed {
		sent = r.sent().Amount.Decimal
	}
	return cards.PayoutEnded(u, r.SourceID, r.ID, sent, r.TxHash)
}

package hotwallet

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

// typicalGas stands in for the gas limit of a transfer that is not yet estimated.
const typicalGas = 110_000

// budget is what the wallet has left for new payouts. What is in flight has been
// subtracted, as each payout would otherwise pass its simulation on the same funds.
type budget struct {
	room int
	// today is what the daily cap leaves, if capped.
	tokens, wei, today decimal.Decimal
	capped             bool
	fees               fees
	// barrier stops every payout, whatever its size.
	barrier AlertReason
}

func (w *Wallet) budget(r *record, now time.Time) budget {
	v := r.View
	b := budget{
		room: w.config.MaxInFlight - len(r.Slots), tokens: v.Tokens, wei: v.Wei,
		today: w.config.DailyCap, capped: w.config.DailyCap.IsPositive(),
	}
	for _, hour := range r.Paid {
		if hour.counts(now) {
			b.today = b.today.Sub(hour.Amount)
		}
	}
	for _, s := range r.Slots {
		b.today = b.today.Sub(s.Amount)
		if s.Nonce >= v.Mined { // the balances do not show it yet
			b.tokens, b.wei = b.tokens.Sub(s.Amount), b.wei.Sub(s.Reserve)
		}
	}
	var affordable bool
	switch b.fees, affordable = w.config.market(v); {
	case v.Blocked:
		b.barrier = AlertSenderBlocked
	case v.Paused:
		b.barrier = AlertTokenPaused
	case !affordable:
		b.barrier = AlertFeesTooHigh
	}
	return b
}

// obstacles returns whatever keeps a transfer from being sent, but for room.
func (b budget) obstacles(amount decimal.Decimal, gas uint64) (reasons []AlertReason) {
	if b.barrier != "" {
		reasons = append(reasons, b.barrier)
	}
	if amount.GreaterThan(b.tokens) {
		reasons = append(reasons, AlertLowToken)
	}
	if b.fees.cost(cmp.Or(gas, typicalGas)).GreaterThan(b.wei) {
		reasons = append(reasons, AlertLowGas)
	}
	if b.capped && amount.GreaterThan(b.today) {
		reasons = append(reasons, AlertDailyCap)
	}
	return reasons
}

// take sets aside what one payout needs.
func (b *budget) take(amount decimal.Decimal, gas uint64) {
	b.room--
	b.tokens, b.today = b.tokens.Sub(amount), b.today.Sub(amount)
	b.wei = b.wei.Sub(b.fees.cost(cmp.Or(gas, typicalGas)))
}

// hourlyTotal is the tokens that were paid in one hour.
type hourlyTotal struct {
	Hour   time.Time       `json:"hour"`
	Amount decimal.Decimal `json:"amount"`
}

// counts is true until 24 hours after the end of the hour.
func (h hourlyTotal) counts(now time.Time) bool { return now.Sub(h.Hour) < 25*time.Hour }

func (r *record) countPaid(amount decimal.Decimal, now time.Time) {
	r.Paid = slices.DeleteFunc(r.Paid, func(h hourlyTotal) bool { return !h.counts(now) })
	if hour := now.Truncate(time.Hour); len(r.Paid) == 0 || r.Paid[len(r.Paid)-1].Hour.Before(hour) {
		r.Paid = append(r.Paid, hourlyTotal{Hour: hour})
	}
	last := &r.Paid[len(r.Paid)-1]
	last.Amount = last.Amount.Add(amount)
}

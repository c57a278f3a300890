package hotwallet

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
)

// typicalGas stands in for the gas limit of a transfer that is not yet estimated.
const typicalGas = 170_000

// budget is what the wallet has left for new transfers. What is in flight has been
// subtracted, as each transfer would otherwise pass its simulation on the same funds.
type budget struct {
	room int
	// today is what the daily cap leaves, if capped.
	tokens, wei, today decimal.Decimal
	capped             bool
	fees               fees
	affordable         bool
	// barrier stops every payment, whatever its size.
	barrier AlertReason
	// cancelsPaused says that the token would revert a cancel too.
	cancelsPaused bool
}

func (w *Wallet) budget(r *record, now time.Time) budget {
	v := r.View
	b := budget{
		room: w.config.MaxInFlight - len(r.Slots) - len(r.Watches), cancelsPaused: v.Paused && r.authorizes(), tokens: v.Tokens, wei: v.Wei,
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
	for _, x := range r.Watches {
		b.today, b.tokens = b.today.Sub(x.Amount), b.tokens.Sub(x.Amount)
	}
	if !w.warm(r) {
		if b.room = min(b.room, 1); slices.ContainsFunc(r.Slots, func(s *slot) bool { return s.Receipt == nil }) {
			b.room = 0
		}
	}
	switch b.fees, b.affordable = w.config.market(v); {
	case v.Blocked:
		b.barrier = AlertSenderBlocked
	case v.Paused:
		b.barrier = AlertTokenPaused
	case !b.affordable:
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

// admit says why a transfer has to wait, or returns nil. It asks the node nothing,
// so a long queue costs no requests.
func (b budget) admit(t *transfer) error {
	amount := t.Amount
	if t.Cancel { // it moves no tokens
		amount, b.tokens, b.capped, b.barrier = decimal.Zero, decimal.Zero, false, ""
		if b.cancelsPaused {
			b.barrier = AlertTokenPaused
		} else if !b.affordable {
			b.barrier = AlertFeesTooHigh
		}
	}
	if obstacles := b.obstacles(amount, t.Gas); len(obstacles) > 0 {
		return onramp.SafeError(obstacles[0].describe())
	}
	if b.room <= 0 {
		return errNoRoom
	}
	return nil
}

// smallest is the token's smallest unit.
func (w *Wallet) smallest() decimal.Decimal { return decimal.New(1, -w.config.Asset.Decimals) }

// take sets aside what one transfer needs.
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

// countPaid goes by the view's times, which MaxBlockAge keeps close together, so
// that a jump of this machine's clock neither empties the window nor extends it.
func (r *record) countPaid(amount decimal.Decimal) {
	now := r.View.At
	if now.Before(r.View.Time) {
		now = r.View.Time
	}
	r.Paid = slices.DeleteFunc(r.Paid, func(h hourlyTotal) bool { return !h.counts(now) })
	if hour := now.Truncate(time.Hour); len(r.Paid) == 0 || r.Paid[len(r.Paid)-1].Hour.Before(hour) {
		r.Paid = append(r.Paid, hourlyTotal{Hour: hour})
	}
	last := &r.Paid[len(r.Paid)-1]
	last.Amount = last.Amount.Add(amount)
}

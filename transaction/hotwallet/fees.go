package hotwallet

import "github.com/shopspring/decimal"

const (
	gweiPlaces = 9
	coinPlaces = 18
)

// fees are a transaction's prices for one unit of gas, in wei.
type fees struct {
	Tip decimal.Decimal `json:"tip"`
	Cap decimal.Decimal `json:"cap"`
}

// cost is the most that a transaction with this gas limit can cost.
func (f fees) cost(gas uint64) decimal.Decimal { return f.Cap.Mul(decimal.NewFromUint64(gas)) }

// step adds an eighth, rounded up. Nodes replace a transaction only for a tenth more.
func step(price decimal.Decimal) decimal.Decimal {
	return price.Mul(decimal.New(1125, -3)).Floor().Add(decimal.NewFromInt(1))
}

func (c Config) ceiling() decimal.Decimal { return c.MaxFeeGwei.Shift(gweiPlaces).Floor() }

// market returns the fees for a new transaction, which leave room for the base
// fee to double. It reports false if the chain asks for more than the ceiling.
func (c Config) market(v *view) (fees, bool) {
	tip := decimal.Max(v.Tip, c.MinTipGwei.Shift(gweiPlaces).Ceil())
	price := v.BaseFee.Add(tip)
	return fees{Tip: tip, Cap: price.Add(v.BaseFee)}.under(c.ceiling()), price.LessThanOrEqual(c.ceiling())
}

// under fits fees under a ceiling. A cap within one step of the ceiling becomes
// the ceiling, since no later replacement could get there.
func (f fees) under(ceiling decimal.Decimal) fees {
	if step(f.Cap).GreaterThan(ceiling) {
		f.Cap = ceiling
	}
	f.Tip = decimal.Min(f.Tip, f.Cap)
	return f
}

// ceilingOf is the ceiling for a transfer's next attempt. A cancel has to replace
// the transfer, which may have been signed under a higher ceiling than today's.
func (c Config) ceilingOf(t *transfer) decimal.Decimal {
	ceiling := c.ceiling()
	if !t.Cancel {
		return ceiling
	}
	for _, a := range t.Attempts {
		if !a.Intent.Cancel {
			ceiling = decimal.Max(ceiling, a.Fees.Cap)
		}
	}
	return step(ceiling)
}

// raise returns the fees for a replacement, or false if the ceiling allows none.
func (c Config) raise(t *transfer, v *view) (fees, bool) {
	old, ceiling := t.last().Fees, c.ceilingOf(t)
	market, _ := c.market(v)
	raised := fees{Tip: decimal.Max(step(old.Tip), market.Tip), Cap: decimal.Max(step(old.Cap), market.Cap)}
	return raised.under(ceiling), step(old.Cap).LessThanOrEqual(ceiling)
}

// raiseOrKeep is raise for a transaction that no pool holds, which the same fees can follow.
func (c Config) raiseOrKeep(t *transfer, v *view) (fees, bool) {
	if raised, ok := c.raise(t, v); ok {
		return raised, true
	}
	return t.last().Fees, true
}

// outbid returns the fees to follow a transaction that the node's pool would not
// take at all, or false if the ceiling allows none. The pool's minimum tip may be
// many steps away, so the tip doubles. It does so even with the cap at the
// ceiling, as the pool holds nothing that has to be replaced.
func (c Config) outbid(t *transfer, v *view) (fees, bool) {
	old := t.last().Fees
	raised, ok := c.raise(t, v)
	if old.Cap.LessThan(v.BaseFee) { // the tip is not what was lacking
		return raised, ok
	}
	raised.Tip = decimal.Min(decimal.Max(raised.Tip, old.Tip.Add(old.Tip), decimal.New(1, gweiPlaces)), raised.Cap)
	return raised, ok || raised.Tip.GreaterThan(old.Tip)
}

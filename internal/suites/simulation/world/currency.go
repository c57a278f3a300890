package world

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
)

// YenNetwork is the network that takes yen, while the others take dollars. A yen
// is worth a cent here, so every figure that is named for cents counts yen there.
const YenNetwork = "east"

// Yen has no decimals.
const Yen onramp.Currency = "jpy"

// In yen, the developer's percentage has bounds, and small payments a surcharge.
const (
	MinFeeYen      = 50
	MaxFeeYen      = 120
	SurchargeYen   = 10
	SurchargeBelow = 10_050
)

// CurrencyOf returns a network's currency.
func CurrencyOf(network string) onramp.Currency {
	if network == YenNetwork {
		return Yen
	}
	return onramp.USD
}

// places does not ask the library, whose table is under test.
func places(currency onramp.Currency) int32 {
	if currency == Yen {
		return 0
	}
	return 2
}

// Money returns so many of a currency's smallest unit.
func Money(currency onramp.Currency, minor int64) decimal.Decimal {
	return decimal.New(minor, -places(currency))
}

// Minor undoes [Money].
func Minor(currency onramp.Currency, amount decimal.Decimal) int64 {
	return amount.Shift(places(currency)).IntPart()
}

// CashOn is [Money] in a network's currency.
func CashOn(network string, minor int64) decimal.Decimal { return Money(CurrencyOf(network), minor) }

// MinorOn undoes [CashOn].
func MinorOn(network string, amount decimal.Decimal) int64 { return Minor(CurrencyOf(network), amount) }

// Rates returns every true exchange rate for a currency.
func Rates(currency onramp.Currency) []decimal.Decimal {
	shift := places(currency) - places(onramp.USD)
	return []decimal.Decimal{decimal.New(1, shift), decimal.New(998_713, shift-6), decimal.New(1_001_377, shift-6)}
}

func omsFees(currency onramp.Currency) []fees.Rule {
	return []fees.Rule{fees.Percentage(Cents(OMSPercent)), fees.Fixed(Money(currency, OMSFixedCents))}
}

func developerFees(network string) []fees.Rule {
	percentage := fees.Percentage(Cents(DeveloperPercent))
	if network != YenNetwork {
		return []fees.Rule{percentage}
	}
	return []fees.Rule{
		percentage.AtLeast(Money(Yen, MinFeeYen)).AtMost(Money(Yen, MaxFeeYen)),
		fees.Fixed(Money(Yen, SurchargeYen)).ForCashBelow(Money(Yen, SurchargeBelow)),
	}
}

func newPricer(rates pricing.RateSource) (*pricing.Pricer, error) {
	return pricing.New(pricing.Config{
		Assets: []pricing.Asset{pricing.USDCOnPolygon()}, Rates: rates, OMSFees: omsFees(onramp.USD),
		Markets: []pricing.Market{{
			Currency: Yen, OMSFees: omsFees(Yen),
			// The upper bound admits a dollar's rate, so only its currency gives such a quote away.
			Bounds: map[string]pricing.Bounds{"usdc": {MinRate: decimal.New(9, -3), MaxRate: decimal.New(2, 0)}},
		}},
	})
}

// customerLimits gives each currency its own limit, unless the rules leave yen out.
func (r Rules) customerLimits() []onramp.Limit {
	if r.CustomerLimitCents == 0 {
		return nil
	}
	limits := []onramp.Limit{{Amount: Cents(r.CustomerLimitCents), Per: LimitPer}}
	if !r.NoYenLimit {
		limits = append(limits, onramp.Limit{Currency: Yen, Amount: Money(Yen, r.CustomerLimitCents), Per: LimitPer})
	}
	return limits
}

// applyAcrossCurrencies is an operator who insists on applying stray cash to a
// ticket in another currency. The audit reports any success.
func (w *World) applyAcrossCurrencies(ctx context.Context, ticket Ticket) {
	for _, d := range w.unapplied(ctx, 2) {
		if CurrencyOf(d.Network) != CurrencyOf(ticket.Network) {
			params := retail.ApplyToParams{ResourceID: ticket.Resource, Audit: onramp.Audit{Actor: "operator", Override: true}}
			_, _ = w.askTill(ctx, "retail.ApplyTo", d.ID, func(ctx context.Context, h *Host) (retail.Deposit, error) {
				return h.Till.ApplyTo(ctx, d.ID, params)
			})
		}
	}
}

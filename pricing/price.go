package pricing

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
)

// Terms are the rules of one purchase. A resource fixes them when it is
// created, so only the cash and the quote can move its price.
type Terms struct {
	// Currency is that of the cash and the fees: dollars by default.
	Currency      onramp.Currency
	Asset         Asset
	DeveloperFees []fees.Rule
	OMSFees       []fees.Rule
	SponsorGas    bool
}

// Price is what a sum of cash buys.
type Price struct {
	Currency onramp.Currency
	Fees     fees.Breakdown
	// Amount is the crypto delivered: the net times the exchange rate, rounded
	// down to the asset's decimals.
	Amount onramp.Amount
	Rates  Rates
}

// Price prices a sum of cash at a quote in the same currency. It returns
// [onramp.ErrFeesExceedAmount] if not one base unit would be delivered.
func (t Terms) Price(gross decimal.Decimal, quote Quote) (Price, error) {
	if err := cmp.Or(check.Under("Asset", t.Asset.checkDecimals()), quote.check(t.Currency)); err != nil {
		return Price{}, err
	}
	breakdown, err := fees.Calculate(fees.Params{
		Currency: t.Currency, Gross: gross, Developer: t.DeveloperFees, OMS: t.OMSFees, Gas: quote.Gas, SponsorGas: t.SponsorGas,
	})
	if err != nil {
		return Price{}, err
	}
	amount := breakdown.Net.Mul(quote.Rate).Truncate(t.Asset.Decimals)
	if amount.IsZero() {
		return Price{}, &onramp.Error{
			Code: onramp.ErrFeesExceedAmount, Param: "amount", Message: "what is left after fees buys less than one base unit",
		}
	}
	return Price{
		Currency: t.Currency,
		Fees:     breakdown,
		Amount:   onramp.Amount{Decimal: amount},
		Rates: Rates{
			Pair:          pair(t.Currency, t.Asset.Code),
			ExchangeRate:  Rate{quote.Rate},
			EffectiveRate: Rate{effectiveRate(amount, gross)},
		},
	}, nil
}

// effectiveRate is amount ÷ gross, half up to four places, or to four
// significant digits if that is longer: a dollar buys very little of some assets.
func effectiveRate(amount, gross decimal.Decimal) decimal.Decimal {
	magnitude := leadingPlace(amount) - leadingPlace(gross)
	if amount.LessThan(gross.Shift(magnitude)) {
		magnitude--
	}
	return amount.DivRound(gross, max(4, 3-magnitude))
}

func leadingPlace(d decimal.Decimal) int32 { return int32(d.NumDigits()) + d.Exponent() }

func pair(currency onramp.Currency, asset string) string { return currency.String() + "/" + asset }

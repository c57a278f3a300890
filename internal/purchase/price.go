package purchase

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
)

// CashNetwork is the network of every purchase's source.
const CashNetwork = "cash"

// Price keeps every figure, and not only the inputs, so that no change to the
// arithmetic can alter a sale that has been made.
type Price struct {
	// Currency is that of every figure but Crypto and the rates.
	Currency       onramp.Currency `json:"currency,omitzero"`
	Gross          onramp.Amount   `json:"gross"`
	Lines          []Line          `json:"lines,omitempty"`
	Fees           onramp.Amount   `json:"fees"`
	Developer      onramp.Amount   `json:"developer"`
	OMS            onramp.Amount   `json:"oms"`
	Gas            onramp.Amount   `json:"gas"`
	SponsorGasCost *onramp.Amount  `json:"sponsorGasCost,omitempty"`
	Net            onramp.Amount   `json:"net"`
	Crypto         onramp.Amount   `json:"crypto"`
	ExchangeRate   pricing.Rate    `json:"exchangeRate"`
	EffectiveRate  pricing.Rate    `json:"effectiveRate"`
}

// Line is one fee and its payee.
type Line struct {
	Payee  fees.Payee    `json:"payee"`
	Wallet string        `json:"wallet,omitempty"`
	Amount onramp.Amount `json:"amount"`
}

// NewPrice returns the stored form of a price.
func NewPrice(p pricing.Price) Price {
	lines := make([]Line, len(p.Fees.Lines))
	for i, line := range p.Fees.Lines {
		lines[i] = Line(line)
	}
	totals := p.Fees.Totals
	return Price{
		Currency: p.Currency, Gross: p.Fees.Gross, Lines: lines,
		Fees: totals.Total, Developer: totals.Developer, OMS: totals.OMS, Gas: totals.Gas,
		SponsorGasCost: p.Fees.SponsorGasCost, Net: p.Fees.Net, Crypto: p.Amount,
		ExchangeRate: p.Rates.ExchangeRate, EffectiveRate: p.Rates.EffectiveRate,
	}
}

// CashLeg returns the side that is paid at the till.
func (p Price) CashLeg() pricing.Leg {
	return pricing.Leg{
		AmountGross:  p.Gross,
		AmountNet:    p.Net,
		FeesDeducted: fees.Totals{Total: p.Fees, Developer: p.Developer, OMS: p.OMS, Gas: p.Gas},
	}
}

// CryptoLeg returns the side that is delivered.
func (p Price) CryptoLeg() pricing.Leg {
	return pricing.Leg{AmountGross: p.Crypto, AmountNet: p.Crypto}
}

// Source returns the cash side of a resource. Exact says that the gross is no estimate.
func (p Price) Source(indicated onramp.Amount, exact bool) pricing.Source {
	source := pricing.Source{Asset: p.Currency.String(), Network: CashNetwork, IndicatedAmount: p.Currency.Amount(indicated.Decimal), Leg: p.CashLeg()}
	if exact {
		source.Amount = &p.Gross
	}
	return source
}

// Destination returns the crypto side of a resource. Final says that the price
// is no estimate.
func (p Price) Destination(to Destination, final bool) pricing.Destination {
	destination := pricing.Destination{Destination: to.Shown(), Leg: p.CryptoLeg()}
	if final {
		destination.Amount = &p.Crypto
	}
	return destination
}

// Rates returns the rates as a resource shows them.
func (p Price) Rates(to Destination) pricing.Rates {
	return pricing.Rates{Pair: p.Currency.String() + "/" + to.Asset, ExchangeRate: p.ExchangeRate, EffectiveRate: p.EffectiveRate}
}

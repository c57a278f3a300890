package pricing

import (
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/number"
)

// Leg is one side of a purchase, before and after its fees.
type Leg struct {
	AmountGross  onramp.Amount `json:"amountGross"`
	AmountNet    onramp.Amount `json:"amountNet"`
	FeesDeducted fees.Totals   `json:"feesDeducted"`
}

// Source is the cash side of a cash-in or an order template. Until the cash is
// paid, its Leg is an estimate on IndicatedAmount.
type Source struct {
	// Asset is the currency, such as "usd", and Network is "cash".
	Asset           string        `json:"asset"`
	Network         string        `json:"network"`
	IndicatedAmount onramp.Amount `json:"indicatedAmount"`
	// Amount is the exact cash: a template's from the start, a cash-in's once paid.
	Amount *onramp.Amount `json:"amount"`
	Leg
}

// Destination is the crypto side of a cash-in or an order template. All fees
// are taken on the cash side, so its gross and net are equal.
type Destination struct {
	onramp.Destination
	// Amount is the crypto bought, or nil while Leg is an estimate.
	Amount *onramp.Amount `json:"amount"`
	Leg
}

// Rates are the rates of one price, in units of the asset per unit of the currency.
type Rates struct {
	// Pair is like "usd/usdc".
	Pair         string `json:"pair"`
	ExchangeRate Rate   `json:"exchangeRate"`
	// EffectiveRate is the rate after fees: the crypto delivered ÷ the gross.
	EffectiveRate Rate `json:"effectiveRate"`
}

// Rate is a decimal that prints, and is written to JSON as a string, with at
// least four places: "0.9600".
type Rate struct {
	decimal.Decimal
}

// String returns the rate with at least four places.
func (r Rate) String() string { return number.Format(r.Decimal, 4) }

// Format prints what String returns for %s and %v.
func (r Rate) Format(f fmt.State, verb rune) { number.Print(f, verb, r.Decimal, r.String()) }

// MarshalText writes what String returns.
func (r Rate) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

// MarshalJSON writes what String returns, as a JSON string.
func (r Rate) MarshalJSON() ([]byte, error) { return []byte(`"` + r.String() + `"`), nil }

// UnmarshalText reads a plain decimal.
func (r *Rate) UnmarshalText(text []byte) error { return number.UnmarshalText(text, &r.Decimal) }

// UnmarshalJSON reads a plain decimal from a JSON string or number, exactly.
func (r *Rate) UnmarshalJSON(data []byte) error { return number.UnmarshalJSON(data, &r.Decimal) }

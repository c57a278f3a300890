package onramp

import (
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/number"
)

// Amount is a sum of money in a result. It is a decimal that prints, and is
// written to JSON as a string, with at least two places: "200.00", "0.002016".
// Inputs are plain decimals.
type Amount struct {
	decimal.Decimal
}

// ParseAmount reads a decimal as a person types it, such as "200" or "200.50".
// It refuses exponents, commas and more than 40 digits, and never rounds.
func ParseAmount(text string) (decimal.Decimal, error) {
	d, err := number.Parse(strings.TrimSpace(text), number.MaxDigits)
	if err != nil {
		return decimal.Decimal{}, invalid("amount", err.Error())
	}
	return d, nil
}

// String returns the amount with at least two places.
func (a Amount) String() string { return number.Format(a.Decimal, 2) }

// Format prints what String returns for %s and %v.
func (a Amount) Format(f fmt.State, verb rune) { number.Print(f, verb, a.Decimal, a.String()) }

// MarshalText writes what String returns.
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// MarshalJSON writes what String returns, as a JSON string.
func (a Amount) MarshalJSON() ([]byte, error) { return number.Quote(a.Decimal, 2), nil }

// UnmarshalText reads a plain decimal.
func (a *Amount) UnmarshalText(text []byte) error { return number.UnmarshalText(text, &a.Decimal) }

// UnmarshalJSON reads a plain decimal from a JSON string or number, exactly.
func (a *Amount) UnmarshalJSON(data []byte) error { return number.UnmarshalJSON(data, &a.Decimal) }

package onramp

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/number"
)

// usualPlaces is how many places an amount prints with, unless its currency has
// another number.
const usualPlaces = 2

// Amount is a sum of money in a result. It is a decimal that prints, and is
// written to JSON as a string, with at least two places: "200.00", "0.002016".
// One from [Currency.Amount] has its currency's places instead: "2000" for yen.
// Inputs are plain decimals.
type Amount struct {
	decimal.Decimal
	// Places is how many decimals the amount prints with. It is no part of the value.
	Places extraPlaces
}

// extraPlaces counts from usualPlaces, so that the zero Amount prints as "0.00".
type extraPlaces int8

// Equal has go-cmp compare amounts by their values alone.
func (extraPlaces) Equal(extraPlaces) bool { return true }

// ParseAmount reads a decimal as a person types it, such as "200" or "200.50".
// It refuses exponents, commas and more than 40 digits, and never rounds.
func ParseAmount(text string) (decimal.Decimal, error) {
	d, err := number.Parse(strings.TrimSpace(text), number.MaxDigits)
	if err != nil {
		return decimal.Decimal{}, invalid("amount", err.Error())
	}
	return d, nil
}

func (a Amount) places() int { return usualPlaces + int(a.Places) }

// String returns the amount with at least its currency's places.
func (a Amount) String() string { return number.Format(a.Decimal, a.places()) }

// Format prints what String returns for %s and %v.
func (a Amount) Format(f fmt.State, verb rune) { number.Print(f, verb, a.Decimal, a.String()) }

// MarshalText writes what String returns.
func (a Amount) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// MarshalJSON writes what String returns, as a JSON string.
func (a Amount) MarshalJSON() ([]byte, error) { return number.Quote(a.Decimal, a.places()), nil }

// UnmarshalText reads a plain decimal. What MarshalText wrote prints the same
// again, so "2000" stays "2000" and "1.500" stays "1.500".
func (a *Amount) UnmarshalText(text []byte) error {
	if err := number.UnmarshalText(text, &a.Decimal); err != nil {
		return err
	}
	const mostPlaces = 4 // of any currency
	a.Places = 0
	if written := -a.Exponent(); written == 0 || written > usualPlaces && written <= mostPlaces && text[len(text)-1] == '0' {
		a.Places = extraPlaces(written - usualPlaces)
	}
	return nil
}

// UnmarshalJSON is UnmarshalText for a JSON string or number. Null changes nothing.
func (a *Amount) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		return nil
	}
	return a.UnmarshalText(bytes.Trim(data, `"`))
}

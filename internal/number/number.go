// Package number reads and writes decimals in the library's one text form,
// whatever a host has done to the decimal package's own settings.
package number

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shopspring/decimal"
)

const (
	// MaxDigits bounds a number that the library takes as input.
	MaxDigits = 40
	// maxResultDigits bounds a number that it has computed from such input.
	maxResultDigits = 4 * MaxDigits
	// int64Digits always fit an int64.
	int64Digits = 18
)

// Format writes d with at least the given places, and no further trailing zeros.
func Format(d decimal.Decimal, places int) string {
	return string(appendText(make([]byte, 0, 32), d, places))
}

// Quote is Format as a JSON string.
func Quote(d decimal.Decimal, places int) []byte {
	return append(appendText(append(make([]byte, 0, 16), '"'), d, places), '"')
}

// appendText does not use the decimal's own formatting, which allocates several
// times for each of the hundred numbers that one purchase writes.
func appendText(out []byte, d decimal.Decimal, places int) []byte {
	digits, exponent := make([]byte, 0, 64), int(d.Exponent())
	switch {
	case d.IsZero():
		exponent = 0
	case d.NumDigits() <= int64Digits:
		digits = strconv.AppendInt(digits, d.CoefficientInt64(), 10)
	default:
		digits = d.Coefficient().Append(digits, 10)
	}
	if d.IsNegative() {
		out, digits = append(out, '-'), digits[1:]
	}
	for ; exponent < -places && digits[len(digits)-1] == '0'; exponent++ {
		digits = digits[:len(digits)-1]
	}
	for ; exponent > -places; exponent-- {
		digits = append(digits, '0')
	}
	for len(digits) <= -exponent {
		digits = slices.Insert(digits, 0, '0')
	}
	if exponent == 0 {
		return append(out, digits...)
	}
	point := len(digits) + exponent
	return append(append(append(out, digits[:point]...), '.'), digits[point:]...)
}

// Print serves a fmt verb with the text of a number, but leaves %f and %#v to
// the decimal itself.
func Print(f fmt.State, verb rune, d decimal.Decimal, text string) {
	if verb == 'f' || verb == 'F' || verb == 'v' && f.Flag('#') {
		d.Format(f, verb)
		return
	}
	_, _ = fmt.Fprintf(f, fmt.FormatString(f, verb), text)
}

// Parse reads an optional minus sign, digits, and optionally a point and more
// digits: at most maxDigits in all.
func Parse(text string, maxDigits int) (decimal.Decimal, error) {
	whole, fraction, pointed := strings.Cut(strings.TrimPrefix(text, "-"), ".")
	switch {
	case len(whole)+len(fraction) > maxDigits:
		return decimal.Decimal{}, fmt.Errorf("must have at most %d digits", maxDigits)
	case strings.Contains(text, ","):
		return decimal.Decimal{}, errors.New("must have no commas: write it like 1200.50")
	case !digits(whole) || pointed && !digits(fraction):
		return decimal.Decimal{}, errors.New("must be a plain decimal like 200.00, with no exponent or symbol")
	}
	if len(whole)+len(fraction) > int64Digits {
		return decimal.NewFromString(text)
	}
	var value int64 // which spares every stored amount two allocations
	for _, part := range []string{whole, fraction} {
		for _, digit := range part {
			value = 10*value + int64(digit-'0')
		}
	}
	if text[0] == '-' {
		value = -value
	}
	return decimal.New(value, -int32(len(fraction))), nil
}

func digits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

// UnmarshalText reads what Format wrote.
func UnmarshalText(text []byte, into *decimal.Decimal) error {
	d, err := Parse(string(text), maxResultDigits)
	if err != nil {
		return fmt.Errorf("number %w", err)
	}
	*into = d
	return nil
}

// UnmarshalJSON reads a JSON string or number exactly. Null changes nothing.
func UnmarshalJSON(data []byte, into *decimal.Decimal) error {
	if string(data) == "null" {
		return nil
	}
	return UnmarshalText(bytes.Trim(data, `"`), into)
}

// Fits reports whether d, written out, has at most MaxDigits. It never expands
// d, which may have an exponent of a billion.
func Fits(d decimal.Decimal) bool {
	if d.Coefficient().BitLen() > 4*MaxDigits {
		return false
	}
	exponent := int64(d.Exponent())
	return max(int64(d.NumDigits())+exponent, 0)+max(-exponent, 0) <= MaxDigits
}

// HasPlaces reports whether d needs no more than the given places.
func HasPlaces(d decimal.Decimal, places int32) bool {
	return d.Exponent() >= -places || d.Equal(d.Truncate(places))
}

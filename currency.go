package onramp

import (
	"strings"

	"github.com/moov-io/iso4217"
	"github.com/shopspring/decimal"
)

// Currency is the ISO 4217 code of a currency of cash, such as "mxn", in any
// letter case. The zero value means [USD].
type Currency string

// USD is the US dollar.
const USD Currency = "usd"

// String returns the code in lower case, which is also the currency's name as
// an asset in the books.
func (c Currency) String() string {
	if c == "" {
		return string(USD)
	}
	return strings.ToLower(strings.TrimSpace(string(c)))
}

// Equal reports whether the two name the same currency.
func (c Currency) Equal(other Currency) bool { return c.String() == other.String() }

// IsZero reports whether c is dollars, so that the JSON option omitzero leaves
// dollars out.
func (c Currency) IsZero() bool { return c.Equal(USD) }

// MarshalText writes what String returns.
func (c Currency) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// Valid reports whether ISO 4217 lists the code.
func (c Currency) Valid() bool {
	_, listed := c.lookUp()
	return listed
}

// Decimals returns the places of the currency's smallest unit: 2 for dollars, 0
// for yen and 3 for Kuwaiti dinars. It is 2 for a code that is not valid.
func (c Currency) Decimals() int32 {
	places, _ := c.lookUp()
	return places
}

func (c Currency) lookUp() (places int32, listed bool) {
	if c.IsZero() {
		return usualPlaces, true
	}
	entry, found := iso4217.Lookup(c.String())
	if !found || strings.ToLower(entry.Code) != c.String() { // the table also knows numeric codes
		return usualPlaces, false
	}
	return int32(entry.DecimalPlaces), true
}

// Amount returns a sum that prints with the currency's decimals. It does not round.
func (c Currency) Amount(sum decimal.Decimal) Amount {
	return Amount{Decimal: sum, Places: extraPlaces(c.Decimals() - usualPlaces)}
}

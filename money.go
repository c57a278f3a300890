package onramp

import (
	"bytes"
	"fmt"
	"strings"
	"time"

	"github.com/moov-io/iso4217"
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

// Posting is one double entry. It debits one account and credits another with
// the same positive amount, so any set of postings balances. It never changes.
// Package ledger lists the types of posting and of account.
type Posting struct {
	// ID is unique, so a host's own ledger can use it to take each posting once.
	ID   string      `json:"id"`
	Type PostingType `json:"type"`
	// ResourceID is the resource that the posting comes from, such as a transaction.
	ResourceID string `json:"resource"`
	// Date is when the library learned of it.
	Date time.Time `json:"date"`
	// BookedAt is when it counts in balances and statements, and is set only by
	// the ledger. It equals Date, unless the change was committed after that time
	// had been reported complete.
	BookedAt time.Time `json:"bookedAt,omitzero"`
	// Asset is in lower case, such as "usd", "usdc" or "eure".
	Asset  string  `json:"asset"`
	Amount Amount  `json:"amount"`
	Debit  Account `json:"debit"`
	Credit Account `json:"credit"`
	// Memo is an operator's note, or the chain transaction that spent gas.
	Memo string `json:"memo,omitempty"`
}

// PostingType says what a posting records. More may be added.
type PostingType string

// Account is one side of a posting.
type Account struct {
	Type AccountType `json:"type"`
	// ID tells accounts of one type apart. It may be empty.
	ID string `json:"id"`
}

// AccountType is the role of an account. More may be added.
type AccountType string

// String returns the type, and then a colon and the ID if there is one.
func (a Account) String() string {
	if a.ID == "" {
		return string(a.Type)
	}
	return string(a.Type) + ":" + a.ID
}

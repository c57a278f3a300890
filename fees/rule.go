package fees

import (
	"cmp"
	"encoding/json"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// Type is how a fee is worked out.
type Type string

// The types of fee.
const (
	TypePercentage Type = "percentage"
	TypeFixed      Type = "fixed"
)

// Rule is one fee. [Percentage] and [Fixed] make them.
type Rule struct {
	Type Type
	// Rate is a percentage fee's share of the gross: 0.01 is 1 %. It is from 0
	// up to, but not including, 1.
	Rate decimal.Decimal
	// Amount is a fixed fee in USD: 0 or more.
	Amount decimal.Decimal
	// Wallet optionally names the wallet that the fee is paid to.
	Wallet string
}

// Percentage returns a fee of rate times the gross: 0.01 is 1 %.
func Percentage(rate decimal.Decimal) Rule { return Rule{Type: TypePercentage, Rate: rate} }

// Fixed returns a fee of the same amount whatever the gross.
func Fixed(amount decimal.Decimal) Rule { return Rule{Type: TypeFixed, Amount: amount} }

// To returns the rule with its fee paid to a wallet.
func (r Rule) To(wallet string) Rule {
	r.Wallet = wallet
	return r
}

// on returns the fee on a gross amount, rounded half up to the cent.
func (r Rule) on(gross decimal.Decimal) decimal.Decimal {
	if r.Type == TypePercentage {
		return gross.Mul(r.Rate).Round(2)
	}
	return r.Amount.Round(2)
}

// Validate lets a host check a rule before it uses it.
func (r Rule) Validate() error {
	if err := cmp.Or(check.NotNegative("rate", r.Rate), check.NotNegative("amount", r.Amount), check.Text("wallet", r.Wallet)); err != nil {
		return err
	}
	switch r.Type {
	case TypePercentage:
		return cmp.Or(
			check.That(r.Rate.LessThan(decimal.NewFromInt(1)), "rate", "must be less than 1: 0.01 is 1 %"),
			check.That(r.Amount.IsZero(), "amount", "does not belong to a percentage fee"))
	case TypeFixed:
		return check.That(r.Rate.IsZero(), "rate", "does not belong to a fixed fee")
	}
	return check.Invalid("type", "must be %q or %q", TypePercentage, TypeFixed)
}

type ruleJSON struct {
	Type   Type           `json:"type"`
	Rate   *onramp.Amount `json:"rate,omitempty"`
	Amount *onramp.Amount `json:"amount,omitempty"`
	Wallet string         `json:"wallet,omitempty"`
}

// MarshalJSON writes the rate or the amount, whichever the type uses.
func (r Rule) MarshalJSON() ([]byte, error) {
	if err := cmp.Or(check.Number("rate", r.Rate), check.Number("amount", r.Amount)); err != nil {
		return nil, err
	}
	out := ruleJSON{Type: r.Type, Wallet: r.Wallet}
	if r.Type == TypePercentage {
		out.Rate = &onramp.Amount{Decimal: r.Rate}
	} else {
		out.Amount = &onramp.Amount{Decimal: r.Amount}
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what MarshalJSON writes. A fee without its figure is
// refused, so that a misspelt key does not waive it.
func (r *Rule) UnmarshalJSON(data []byte) error {
	var in ruleJSON
	if err := json.Unmarshal(data, &in); err != nil {
		return err
	}
	if err := cmp.Or(
		check.That(in.Type != TypePercentage || in.Rate != nil, "rate", "is required"),
		check.That(in.Type != TypeFixed || in.Amount != nil, "amount", "is required"),
	); err != nil {
		return err
	}
	*r = Rule{Type: in.Type, Wallet: in.Wallet}
	if in.Rate != nil {
		r.Rate = in.Rate.Decimal
	}
	if in.Amount != nil {
		r.Amount = in.Amount.Decimal
	}
	return nil
}

// Schedule is a list of rules, as a resource shows it to a customer.
type Schedule struct {
	FeeCurrency string `json:"feeCurrency"`
	Entries     []Rule `json:"entries"`
}

package fees

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
)

// Type is how a fee is worked out.
type Type string

// The types of fee.
const (
	TypePercentage Type = "percentage"
	TypeFixed      Type = "fixed"
)

// Rule is one fee. [Percentage] and [Fixed] make a rule, and its methods add
// bounds, a range of cash and a wallet. Its sums are in the currency of the cash.
type Rule struct {
	Type Type
	// Rate is a percentage fee's share of the gross: 0.01 is 1 %. It is from 0
	// up to, but not including, 1.
	Rate decimal.Decimal
	// Amount is a fixed fee: 0 or more.
	Amount decimal.Decimal
	// Min and Max bound the fee. Zero means no bound.
	Min, Max decimal.Decimal
	// From and Below are the cash to which the rule applies: From is included and
	// Below is not. Zero means no bound.
	From, Below decimal.Decimal
	// Currency is optional. A rule that names one is refused for cash in another.
	Currency onramp.Currency
	// Wallet optionally names who is paid the fee: a wallet id such as
	// "wlt_fees", or an EVM address.
	Wallet string
}

// Percentage returns a fee of rate times the gross: 0.01 is 1 %.
func Percentage(rate decimal.Decimal) Rule { return Rule{Type: TypePercentage, Rate: rate} }

// Fixed returns a fee of the same amount whatever the gross.
func Fixed(amount decimal.Decimal) Rule { return Rule{Type: TypeFixed, Amount: amount} }

// AtLeast returns the rule with a minimum fee.
func (r Rule) AtLeast(fee decimal.Decimal) Rule {
	r.Min = fee
	return r
}

// AtMost returns the rule with a maximum fee.
func (r Rule) AtMost(fee decimal.Decimal) Rule {
	r.Max = fee
	return r
}

// ForCashFrom returns the rule for this much cash or more.
func (r Rule) ForCashFrom(gross decimal.Decimal) Rule {
	r.From = gross
	return r
}

// ForCashBelow returns the rule for less than this much cash.
func (r Rule) ForCashBelow(gross decimal.Decimal) Rule {
	r.Below = gross
	return r
}

// To returns the rule with its fee paid to a wallet.
func (r Rule) To(wallet string) Rule {
	r.Wallet = wallet
	return r
}

func (r Rule) appliesTo(gross decimal.Decimal) bool {
	return (r.From.IsZero() || gross.GreaterThanOrEqual(r.From)) && (r.Below.IsZero() || gross.LessThan(r.Below))
}

// on returns the fee on a gross amount, before rounding.
func (r Rule) on(gross decimal.Decimal) decimal.Decimal {
	fee := r.Amount
	if r.Type == TypePercentage {
		fee = gross.Mul(r.Rate)
	}
	switch {
	case r.Min.IsPositive() && fee.LessThan(r.Min):
		return r.Min
	case r.Max.IsPositive() && fee.GreaterThan(r.Max):
		return r.Max
	}
	return fee
}

// Validate lets a host check a rule before it uses it.
func (r Rule) Validate() error { return cmp.Or(r.checkFigures(), checkWallet(r.Wallet)) }

func (r Rule) checkNumbers() error {
	return cmp.Or(
		check.NotNegative("rate", r.Rate), check.NotNegative("amount", r.Amount),
		check.NotNegative("min", r.Min), check.NotNegative("max", r.Max),
		check.NotNegative("from", r.From), check.NotNegative("below", r.Below))
}

func (r Rule) checkFigures() error {
	if err := cmp.Or(r.checkNumbers(), check.Currency("currency", r.Currency), check.Text("wallet", r.Wallet)); err != nil {
		return err
	}
	bounds := cmp.Or(
		check.That(r.Max.IsZero() || r.Min.LessThanOrEqual(r.Max), "min", "must not be above max"),
		check.That(r.Below.IsZero() || r.From.LessThan(r.Below), "from", "must be less than below"))
	switch r.Type {
	case TypePercentage:
		return cmp.Or(
			check.That(r.Rate.LessThan(decimal.NewFromInt(1)), "rate", "must be less than 1: 0.01 is 1 %"),
			check.That(r.Amount.IsZero(), "amount", "does not belong to a percentage fee"), bounds)
	case TypeFixed:
		return cmp.Or(check.That(r.Rate.IsZero(), "rate", "does not belong to a fixed fee"), bounds)
	}
	return check.Invalid("type", "must be %q or %q", TypePercentage, TypeFixed)
}

func checkWallet(wallet string) error {
	const idCharacters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-"
	if id, isID := strings.CutPrefix(wallet, "wlt_"); wallet == "" || isID && id != "" && strings.Trim(id, idCharacters) == "" {
		return nil
	}
	if !strings.HasPrefix(wallet, "0x") {
		return check.Invalid("wallet", `must be an EVM address, or "wlt_" followed by letters, digits, "_" or "-"`)
	}
	if err := cmp.Or(eth.CheckAddress(wallet), eth.CheckRecipient(wallet)); err != nil {
		return check.Invalid("wallet", "%v", err)
	}
	return nil
}

type ruleJSON struct {
	Type     Type            `json:"type"`
	Rate     *onramp.Amount  `json:"rate,omitempty"`
	Amount   *onramp.Amount  `json:"amount,omitempty"`
	Min      *onramp.Amount  `json:"min,omitempty"`
	Max      *onramp.Amount  `json:"max,omitempty"`
	From     *onramp.Amount  `json:"from,omitempty"`
	Below    *onramp.Amount  `json:"below,omitempty"`
	Currency onramp.Currency `json:"currency,omitempty"`
	Wallet   string          `json:"wallet,omitempty"`
}

// MarshalJSON writes the rate or the amount, whichever the type uses, and the
// bounds that are set.
func (r Rule) MarshalJSON() ([]byte, error) {
	if err := r.checkNumbers(); err != nil {
		return nil, err
	}
	bound := func(sum decimal.Decimal) *onramp.Amount {
		if sum.IsZero() {
			return nil
		}
		return new(r.Currency.Amount(sum))
	}
	out := ruleJSON{
		Type: r.Type, Min: bound(r.Min), Max: bound(r.Max), From: bound(r.From), Below: bound(r.Below),
		Currency: r.Currency, Wallet: r.Wallet,
	}
	if r.Type == TypePercentage {
		out.Rate = &onramp.Amount{Decimal: r.Rate}
	} else {
		out.Amount = new(r.Currency.Amount(r.Amount))
	}
	return json.Marshal(out)
}

// UnmarshalJSON reads what MarshalJSON writes. It refuses a fee without its
// figure, so that a misspelt key does not waive the fee, and an upper bound of
// zero, which a Rule would take for no bound.
func (r *Rule) UnmarshalJSON(data []byte) error {
	var in ruleJSON
	if err := json.Unmarshal(data, &in); err != nil {
		return err
	}
	const noBound = "must be more than zero: leave it out for no bound"
	if err := cmp.Or(
		check.That(in.Type != TypePercentage || in.Rate != nil, "rate", "is required"),
		check.That(in.Type != TypeFixed || in.Amount != nil, "amount", "is required"),
		check.That(in.Max == nil || !in.Max.IsZero(), "max", noBound),
		check.That(in.Below == nil || !in.Below.IsZero(), "below", noBound),
	); err != nil {
		return err
	}
	sum := func(amount *onramp.Amount) decimal.Decimal { return cmp.Or(amount, &onramp.Amount{}).Decimal }
	*r = Rule{
		Type: in.Type, Rate: sum(in.Rate), Amount: sum(in.Amount),
		Min: sum(in.Min), Max: sum(in.Max), From: sum(in.From), Below: sum(in.Below),
		Currency: in.Currency, Wallet: in.Wallet,
	}
	return nil
}

// Schedule is a list of rules, as a resource shows it to a customer.
type Schedule struct {
	FeeCurrency string `json:"feeCurrency"`
	Entries     []Rule `json:"entries"`
}

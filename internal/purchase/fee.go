package purchase

import (
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
)

// Fee is a fee rule as stored.
type Fee struct {
	Type fees.Type `json:"type"`
	// Value is the rate or the amount, as the type says.
	Value onramp.Amount `json:"value"`
	Min   onramp.Amount `json:"min,omitzero"`
	Max   onramp.Amount `json:"max,omitzero"`
	From  onramp.Amount `json:"from,omitzero"`
	Below onramp.Amount `json:"below,omitzero"`
	// Currency is the one that the rule named, if any.
	Currency onramp.Currency `json:"currency,omitempty"`
	Wallet   string          `json:"wallet,omitempty"`
}

// Fees returns the stored form of rules that have been validated.
func Fees(rules []fees.Rule) []Fee {
	amount := func(d decimal.Decimal) onramp.Amount { return onramp.Amount{Decimal: d} }
	stored := make([]Fee, len(rules))
	for i, rule := range rules {
		stored[i] = Fee{
			Type: rule.Type, Value: amount(rule.Amount),
			Min: amount(rule.Min), Max: amount(rule.Max), From: amount(rule.From), Below: amount(rule.Below),
			Currency: rule.Currency, Wallet: rule.Wallet,
		}
		if rule.Type == fees.TypePercentage {
			stored[i].Value.Decimal = rule.Rate
		}
	}
	return stored
}

// rules undoes Fees. The result is never nil, so that it is an array in JSON.
// Rules that are not in dollars name their currency, and so print with its decimals.
func (o Order) rules(stored []Fee) []fees.Rule {
	rules := make([]fees.Rule, len(stored))
	for i, fee := range stored {
		rule := fees.Fixed
		if fee.Type == fees.TypePercentage {
			rule = fees.Percentage
		}
		rules[i] = rule(fee.Value.Decimal).AtLeast(fee.Min.Decimal).AtMost(fee.Max.Decimal).
			ForCashFrom(fee.From.Decimal).ForCashBelow(fee.Below.Decimal).To(fee.Wallet)
		if !o.Currency.IsZero() {
			rules[i].Currency = o.Currency
		}
	}
	return rules
}

// DeveloperRules returns the developer's fees as a resource shows them.
func (o Order) DeveloperRules() []fees.Rule { return o.rules(o.DeveloperFees) }

// OMSFeeSchedule returns the OMS fees as a resource shows them.
func (o Order) OMSFeeSchedule() fees.Schedule {
	return fees.Schedule{FeeCurrency: o.Currency.String(), Entries: o.rules(o.OMSFees)}
}

package purchase

import (
	"cmp"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
)

// Fee is a fee rule as stored.
type Fee struct {
	Type fees.Type `json:"type"`
	// Value is the rate or the amount, as the type says.
	Value onramp.Amount `json:"value"`
	// The bounds are nil unless the rule has them.
	Min   *onramp.Amount `json:"min,omitempty"`
	Max   *onramp.Amount `json:"max,omitempty"`
	From  *onramp.Amount `json:"from,omitempty"`
	Below *onramp.Amount `json:"below,omitempty"`
	// Currency is the one that the rule named, if any.
	Currency onramp.Currency `json:"currency,omitempty"`
	Wallet   string          `json:"wallet,omitempty"`
}

// Fees returns the stored form of rules that have been validated.
func Fees(rules []fees.Rule) []Fee {
	bound := func(d decimal.Decimal) *onramp.Amount {
		if d.IsZero() {
			return nil
		}
		return &onramp.Amount{Decimal: d}
	}
	stored := make([]Fee, len(rules))
	for i, rule := range rules {
		stored[i] = Fee{
			Type: rule.Type, Value: onramp.Amount{Decimal: rule.Amount},
			Min: bound(rule.Min), Max: bound(rule.Max), From: bound(rule.From), Below: bound(rule.Below),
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
	bound := func(a *onramp.Amount) decimal.Decimal { return cmp.Or(a, &onramp.Amount{}).Decimal }
	rules := make([]fees.Rule, len(stored))
	for i, fee := range stored {
		rule := fees.Fixed
		if fee.Type == fees.TypePercentage {
			rule = fees.Percentage
		}
		rules[i] = rule(fee.Value.Decimal).AtLeast(bound(fee.Min)).AtMost(bound(fee.Max)).
			ForCashFrom(bound(fee.From)).ForCashBelow(bound(fee.Below)).To(fee.Wallet)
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

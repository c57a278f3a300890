package purchase

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
)

// Fee is a fee rule as stored.
type Fee struct {
	Type fees.Type `json:"type"`
	// Value is the rate or the amount, as the type says.
	Value  onramp.Amount `json:"value"`
	Wallet string        `json:"wallet,omitempty"`
}

// Fees returns the stored form of rules that have been validated.
func Fees(rules []fees.Rule) []Fee {
	stored := make([]Fee, len(rules))
	for i, rule := range rules {
		stored[i] = Fee{Type: rule.Type, Value: onramp.Amount{Decimal: rule.Amount}, Wallet: rule.Wallet}
		if rule.Type == fees.TypePercentage {
			stored[i].Value.Decimal = rule.Rate
		}
	}
	return stored
}

// Rules undoes Fees. The result is never nil, so that it is an array in JSON.
func Rules(stored []Fee) []fees.Rule {
	rules := make([]fees.Rule, len(stored))
	for i, fee := range stored {
		rule := fees.Fixed
		if fee.Type == fees.TypePercentage {
			rule = fees.Percentage
		}
		rules[i] = rule(fee.Value.Decimal).To(fee.Wallet)
	}
	return rules
}

package purchase

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
)

// Fee is a frozen fee rule.
type Fee struct {
	Type fees.Type `json:"type"`
	// Value is the rate or the amount, as the type says.
	Value  onramp.Amount `json:"value"`
	Wallet string        `json:"wallet,omitempty"`
}

// Fees freezes rules that have been validated.
func Fees(rules []fees.Rule) []Fee {
	frozen := make([]Fee, len(rules))
	for i, rule := range rules {
		frozen[i] = Fee{Type: rule.Type, Value: onramp.Amount{Decimal: rule.Amount}, Wallet: rule.Wallet}
		if rule.Type == fees.TypePercentage {
			frozen[i].Value.Decimal = rule.Rate
		}
	}
	return frozen
}

// Rules undoes Fees. The result is never nil, so that it is an array in JSON.
func Rules(frozen []Fee) []fees.Rule {
	rules := make([]fees.Rule, len(frozen))
	for i, fee := range frozen {
		rule := fees.Fixed
		if fee.Type == fees.TypePercentage {
			rule = fees.Percentage
		}
		rules[i] = rule(fee.Value.Decimal).To(fee.Wallet)
	}
	return rules
}

package httpapi

import (
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
)

// purchaseBody is what the bodies of a new cash-in and a new template share.
type purchaseBody struct {
	customerRef
	Destination   onramp.Destination `json:"destination"`
	DeveloperFees []feeBody          `json:"developerFees"`
	SponsorGas    bool               `json:"sponsorGas"`
	Metadata      map[string]string  `json:"metadata"`
}

type feeBody struct {
	Type   fees.Type        `json:"type"`
	Rate   *decimal.Decimal `json:"rate"`
	Amount *decimal.Decimal `json:"amount"`
	Wallet string           `json:"wallet"`
}

// rules refuses a fee without its figure, which a [fees.Rule] would take for zero.
func (b purchaseBody) rules() ([]fees.Rule, error) {
	rules := make([]fees.Rule, len(b.DeveloperFees))
	for i, fee := range b.DeveloperFees {
		rate, noRate := required("rate", fee.Rate)
		amount, noAmount := required("amount", fee.Amount)
		if err := (map[fees.Type]error{fees.TypePercentage: noRate, fees.TypeFixed: noAmount})[fee.Type]; err != nil {
			return nil, check.Under(fmt.Sprintf("developerFees[%d]", i), err)
		}
		rules[i] = fees.Rule{Type: fee.Type, Rate: rate, Amount: amount, Wallet: fee.Wallet}
	}
	return rules, nil
}

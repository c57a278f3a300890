package httpapi

import (
	"cmp"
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
	Type     fees.Type        `json:"type"`
	Rate     *decimal.Decimal `json:"rate"`
	Amount   *decimal.Decimal `json:"amount"`
	Min      *decimal.Decimal `json:"min"`
	Max      *decimal.Decimal `json:"max"`
	From     *decimal.Decimal `json:"from"`
	Below    *decimal.Decimal `json:"below"`
	Currency onramp.Currency  `json:"currency"`
	Wallet   string           `json:"wallet"`
}

func (b purchaseBody) rules() ([]fees.Rule, error) {
	rules := make([]fees.Rule, len(b.DeveloperFees))
	for i, fee := range b.DeveloperFees {
		var err error
		if rules[i], err = fee.rule(); err != nil {
			return nil, check.Under(fmt.Sprintf("developerFees[%d]", i), err)
		}
	}
	return rules, nil
}

// rule refuses what a [fees.Rule] would misread: a missing figure as zero, and an
// upper bound of zero as no bound.
func (f feeBody) rule() (fees.Rule, error) {
	const noBound = "must be more than zero: leave it out for no bound"
	sum := func(d *decimal.Decimal) decimal.Decimal { return *cmp.Or(d, &decimal.Decimal{}) }
	rule := fees.Rule{
		Type: f.Type, Rate: sum(f.Rate), Amount: sum(f.Amount),
		Min: sum(f.Min), Max: sum(f.Max), From: sum(f.From), Below: sum(f.Below),
		Currency: f.Currency, Wallet: f.Wallet,
	}
	return rule, cmp.Or(
		check.That(f.Type != fees.TypePercentage || f.Rate != nil, "rate", "is required"),
		check.That(f.Type != fees.TypeFixed || f.Amount != nil, "amount", "is required"),
		check.That(f.Max == nil || !f.Max.IsZero(), "max", noBound),
		check.That(f.Below == nil || !f.Below.IsZero(), "below", noBound))
}

package pricing_test

import (
	"context"
	"fmt"
	"log"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
)

func ExamplePricer() {
	ctx, d := context.Background(), decimal.RequireFromString
	pricer, err := pricing.New(pricing.Config{
		Assets:  []pricing.Asset{pricing.USDCOnPolygon()},
		Rates:   pricing.FixedRates{"usdc": {Rate: d("1")}},
		OMSFees: []fees.Rule{fees.Percentage(d("0.02")), fees.Fixed(d("1.00"))},
	})
	check(err)
	terms, err := pricer.Terms(pricing.TermsParams{
		Asset:         "usdc",
		Network:       "polygon",
		DeveloperFees: []fees.Rule{fees.Percentage(d("0.01")), fees.Fixed(d("1.00"))},
	})
	check(err)
	price, err := pricer.Price(ctx, terms, d("200"))
	check(err)
	fmt.Println(price.Fees.Totals.Total, price.Amount, price.Rates.EffectiveRate)
	// Output: 8.00 192.00 0.9600
}

func ExampleMarket() {
	ctx, d := context.Background(), decimal.RequireFromString
	pricer, err := pricing.New(pricing.Config{
		Assets:  []pricing.Asset{pricing.USDCOnPolygon()},
		Rates:   pricing.FixedRates{"usdc": {Rate: d("1")}, "jpy/usdc": {Rate: d("0.0065")}},
		OMSFees: []fees.Rule{fees.Percentage(d("0.02")), fees.Fixed(d("1.00"))},
		Markets: []pricing.Market{{
			Currency: "jpy",
			OMSFees:  []fees.Rule{fees.Percentage(d("0.02")), fees.Fixed(d("100"))},
			Bounds:   map[string]pricing.Bounds{"usdc": {MinRate: d("0.005"), MaxRate: d("0.01")}},
		}},
	})
	check(err)
	terms, err := pricer.Terms(pricing.TermsParams{Currency: "jpy", Asset: "usdc", Network: "polygon"})
	check(err)
	price, err := pricer.Price(ctx, terms, d("10025"))
	check(err)
	fmt.Println(price.Fees.Totals.Total, "yen in fees, and", price.Fees.Net, "yen buy", price.Amount)
	// Output: 301 yen in fees, and 9724 yen buy 63.206
}

func ExampleTerms_Price() {
	d := decimal.RequireFromString
	terms := pricing.Terms{Asset: pricing.Asset{Code: "eth", Network: "ethereum", Decimals: 18}, SponsorGas: true}
	price, err := terms.Price(d("50"), pricing.Quote{Rate: d("0.00041234"), Gas: d("1.204")})
	check(err)
	wei, err := terms.Asset.BaseUnits(price.Amount.Decimal)
	check(err)
	fmt.Println(price.Amount, "ETH is", wei, "wei; the developer pays", price.Fees.SponsorGasCost, "for gas")
	// Output: 0.020617 ETH is 20617000000000000 wei; the developer pays 1.21 for gas
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

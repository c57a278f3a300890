package fees_test

import (
	"fmt"
	"log"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/fees"
)

func ExampleCalculate() {
	d := decimal.RequireFromString
	breakdown, err := fees.Calculate(fees.Params{
		Gross:     d("100.50"),
		Developer: []fees.Rule{fees.Percentage(d("0.01")), fees.Fixed(d("1.00"))},
		OMS:       []fees.Rule{fees.Percentage(d("0.02")), fees.Fixed(d("1.00"))},
		Gas:       d("0.031"),
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, line := range breakdown.Lines {
		fmt.Println(line.Payee, line.Amount)
	}
	fmt.Println("total", breakdown.Totals.Total, "net", breakdown.Net)
	// Output:
	// developer 1.01
	// developer 1.00
	// oms 2.01
	// oms 1.00
	// gas 0.04
	// total 5.06 net 95.44
}

// The first rule is "1 %, at least 1.50 and at most 4.00". The other two are
// "3.00 below 100.00, otherwise 1.00".
func ExampleRule() {
	d := decimal.RequireFromString
	rules := []fees.Rule{
		fees.Percentage(d("0.01")).AtLeast(d("1.50")).AtMost(d("4.00")),
		fees.Fixed(d("3.00")).ForCashBelow(d("100.00")),
		fees.Fixed(d("1.00")).ForCashFrom(d("100.00")),
	}
	for _, cash := range []string{"50", "200", "500"} {
		breakdown, err := fees.Calculate(fees.Params{Gross: d(cash), Developer: rules})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(breakdown.Gross, "pays", breakdown.Lines[0].Amount, "+", breakdown.Lines[1].Amount)
	}
	// Output:
	// 50.00 pays 1.50 + 3.00
	// 200.00 pays 2.00 + 1.00
	// 500.00 pays 4.00 + 1.00
}

func ExampleRule_Validate() {
	fmt.Println(fees.Percentage(decimal.NewFromInt(2)).Validate())
	// Output: invalid_argument: rate: must be less than 1: 0.01 is 1 %
}

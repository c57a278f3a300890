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

func ExampleRule_Validate() {
	fmt.Println(fees.Percentage(decimal.NewFromInt(2)).Validate())
	// Output: invalid_argument: rate: must be less than 1: 0.01 is 1 %
}

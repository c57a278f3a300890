package onramp_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func TestCurrencyFollowsISO4217(t *testing.T) {
	for currency, want := range map[onramp.Currency]string{
		"": "usd 2 true", "USD": "usd 2 true", " Mxn ": "mxn 2 true", "jpy": "jpy 0 true", "kwd": "kwd 3 true",
		// Locale data gives these four no decimals.
		"iqd": "iqd 3 true", "all": "all 2 true", "rsd": "rsd 2 true", "mga": "mga 2 true",
		"392": "392 2 false", "usdc": "usdc 2 false", " ": " 2 false", "ıqd": "ıqd 2 false",
	} {
		flowtest.Equal(t, string(currency), fmt.Sprint(currency, " ", currency.Decimals(), " ", currency.Valid()), want)
	}
}

func TestAnAmountKeepsItsCurrencysDecimalsThroughJSON(t *testing.T) {
	for _, tt := range []struct {
		currency    onramp.Currency
		value, want string
	}{
		{"", "200", "200.00"}, {"mxn", "0", "0.00"}, {"usdc", "0.002016", "0.002016"},
		{"jpy", "2000.00", "2000"}, {"jpy", "0", "0"}, {"jpy", "-5", "-5"},
		{"kwd", "1.5", "1.500"}, {"kwd", "0", "0.000"}, {"kwd", "1.234", "1.234"}, {"clf", "1.001", "1.0010"},
	} {
		amount := tt.currency.Amount(flowtest.Dec(tt.value))
		var back onramp.Amount
		flowtest.Must(0, json.Unmarshal(flowtest.Must(json.Marshal(amount))(t), &back))(t)
		flowtest.Equal(t, tt.want, []string{amount.String(), back.String()}, []string{tt.want, tt.want})
		if !cmp.Equal(amount, back) || cmp.Equal(amount, onramp.Amount{Decimal: flowtest.Dec("7")}) {
			t.Errorf("go-cmp does not compare %s by value", amount)
		}
	}
}

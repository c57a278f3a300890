package pricing_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
)

func dec(text string) decimal.Decimal { return decimal.RequireFromString(text) }

// usual is 1 % + 1.00 for the developer and 2 % + 1.00 for the OMS.
func usual(decimals int32) pricing.Terms {
	return pricing.Terms{
		Asset:         pricing.Asset{Code: "coin", Decimals: decimals},
		DeveloperFees: []fees.Rule{fees.Percentage(dec("0.01")), fees.Fixed(dec("1"))},
		OMSFees:       []fees.Rule{fees.Percentage(dec("0.02")), fees.Fixed(dec("1"))},
	}
}

func free(decimals int32) pricing.Terms {
	return pricing.Terms{Asset: pricing.Asset{Code: "coin", Decimals: decimals}}
}

// fault returns an error's code and field.
func fault(err error) string {
	var e *onramp.Error
	if !errors.As(err, &e) {
		return fmt.Sprint(err)
	}
	return string(e.Code) + " " + e.Param
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func TestPrice(t *testing.T) {
	for name, test := range map[string]struct {
		terms       pricing.Terms
		gross, rate string
		want        string // amount, exchange rate, effective rate
	}{
		"at par":                  {usual(6), "200", "1", "192.00 1.0000 0.9600"},
		"effective rate goes up":  {usual(6), "100.20", "1", "95.20 1.0000 0.9501"},
		"effective rate down":     {usual(6), "100.50", "1", "95.48 1.0000 0.9500"},
		"four significant digits": {usual(8), "200", "0.0000105", "0.002016 0.0000105 0.00001008"},
		"amount rounds down":      {free(6), "1", "0.9999999", "0.999999 0.9999999 1.0000"},
		"whole units":             {free(0), "10", "0.29", "2.00 0.2900 0.2000"},
		"a tie rounds up":         {free(6), "1", "0.96005", "0.96005 0.96005 0.9601"},
		"just below a tenth":      {free(6), "1", "0.099994", "0.099994 0.099994 0.09999"},
		"exactly a tenth":         {free(6), "30", "0.1", "3.00 0.1000 0.1000"},
		"many units a dollar":     {free(18), "3", "41234.56785", "123703.70355 41234.56785 41234.5679"},
		"one base unit":           {free(18), "0.01", "0.0000000000000001", "0.000000000000000001 0.0000000000000001 0.0000000000000001"},
	} {
		p, err := test.terms.Price(dec(test.gross), pricing.Quote{Rate: dec(test.rate)})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		equal(t, name, fmt.Sprintf("%v %v %v", p.Amount, p.Rates.ExchangeRate, p.Rates.EffectiveRate), test.want)
	}
}

func TestPriceRefuses(t *testing.T) {
	one, huge, tiny := dec("1"), decimal.New(1, 1e9), decimal.New(1, -1e9)
	for name, test := range map[string]struct {
		terms pricing.Terms
		gross decimal.Decimal
		quote pricing.Quote
		want  string
	}{
		"zero values":       {want: "invalid_argument rate"},
		"no cash":           {free(6), decimal.Decimal{}, pricing.Quote{Rate: one}, "invalid_argument amount"},
		"huge cash":         {free(6), huge, pricing.Quote{Rate: one}, "invalid_argument amount"},
		"negative rate":     {free(6), one, pricing.Quote{Rate: one.Neg()}, "invalid_argument rate"},
		"huge rate":         {free(6), one, pricing.Quote{Rate: huge}, "invalid_argument rate"},
		"tiny rate":         {free(6), one, pricing.Quote{Rate: tiny}, "invalid_argument rate"},
		"huge gas":          {free(6), one, pricing.Quote{Rate: one, Gas: huge}, "invalid_argument gas"},
		"negative decimals": {free(-1), one, pricing.Quote{Rate: one}, "invalid_argument Asset.Decimals"},
		"too many decimals": {free(1e9), one, pricing.Quote{Rate: one}, "invalid_argument Asset.Decimals"},
		"fees take it all":  {usual(6), one, pricing.Quote{Rate: one}, "fees_exceed_amount amount"},
		"under a base unit": {free(2), one, pricing.Quote{Rate: dec("0.0099")}, "fees_exceed_amount amount"},
	} {
		_, err := test.terms.Price(test.gross, test.quote)
		equal(t, name, fault(err), test.want)
	}
}

func TestBaseUnits(t *testing.T) {
	for _, test := range []struct {
		decimals int32
		amount   decimal.Decimal
		want     string
	}{
		{6, dec("192"), "192000000"},
		{6, dec("0.0000010"), "1"},
		{6, decimal.Decimal{}, "0"},
		{18, dec("30.23"), "30230000000000000000"},
		{6, dec("0.0000001"), "invalid_argument amount"},
		{6, dec("-1"), "invalid_argument amount"},
		{6, decimal.New(1, 1e9), "invalid_argument amount"},
		{6, decimal.New(1, -1e9), "invalid_argument amount"},
		{1e9, dec("1"), "invalid_argument Decimals"},
	} {
		units, err := pricing.Asset{Decimals: test.decimals}.BaseUnits(test.amount)
		got := fault(err)
		if err == nil {
			got = units.String()
		}
		equal(t, "base units", got, test.want)
	}
}

func TestRateJSON(t *testing.T) {
	for text, want := range map[string]string{"1": "1.0000", "0.960000": "0.9600", "0.00001008": "0.00001008", "1e3": "1000.0000"} {
		rate := pricing.Rate{Decimal: dec(text)}
		data, err := json.Marshal(map[pricing.Rate]pricing.Rate{rate: rate}) // the key is written as text
		equal(t, "JSON", string(data), `{"`+want+`":"`+want+`"}`)
		var back map[pricing.Rate]pricing.Rate
		if err := errors.Join(err, json.Unmarshal(data, &back), rate.UnmarshalText([]byte(want))); err != nil {
			t.Fatal(err)
		}
		equal(t, "read back", fmt.Sprint(back, rate), "map["+want+":"+want+"] "+want)
	}
	if err := json.Unmarshal([]byte(`"1e1000000000"`), new(pricing.Rate)); err == nil {
		t.Error("a rate with an exponent was accepted")
	}
}

func BenchmarkPrice(b *testing.B) {
	terms, gross, quote := usual(6), dec("200.00"), pricing.Quote{Rate: dec("0.9998"), Gas: dec("0.013")}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := terms.Price(gross, quote); err != nil {
			b.Fatal(err)
		}
	}
}

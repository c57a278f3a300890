package fees_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
)

func dec(text string) decimal.Decimal { return decimal.RequireFromString(text) }

func percent(rate string) fees.Rule { return fees.Percentage(dec(rate)) }

func fixed(amount string) fees.Rule { return fees.Fixed(dec(amount)) }

// usual is 1 % + 1.00 for the developer and 2 % + 1.00 for the OMS.
func usual(gross string) fees.Params {
	return fees.Params{
		Gross:     dec(gross),
		Developer: []fees.Rule{percent("0.01"), fixed("1")},
		OMS:       []fees.Rule{percent("0.02"), fixed("1")},
	}
}

func withGas(params fees.Params, gas string, sponsored bool) fees.Params {
	params.Gas, params.SponsorGas = dec(gas), sponsored
	return params
}

func developerOnly(gross string, rules ...fees.Rule) fees.Params {
	return fees.Params{Gross: dec(gross), Developer: rules}
}

func TestCalculate(t *testing.T) {
	type figures struct{ Lines, Developer, OMS, Gas, Total, Net, Sponsored string }
	for name, test := range map[string]struct {
		params fees.Params
		want   figures
	}{
		"200.00":                 {usual("200"), figures{"2.00 1.00 4.00 1.00", "3.00", "5.00", "0.00", "8.00", "192.00", ""}},
		"trailing zeros":         {usual("200.500"), figures{"2.01 1.00 4.01 1.00", "3.01", "5.01", "0.00", "8.02", "192.48", ""}},
		"both lines round down":  {usual("100.20"), figures{"1.00 1.00 2.00 1.00", "2.00", "3.00", "0.00", "5.00", "95.20", ""}},
		"half a cent rounds up":  {usual("100.50"), figures{"1.01 1.00 2.01 1.00", "2.01", "3.01", "0.00", "5.02", "95.48", ""}},
		"one cent is left":       {usual("2.07"), figures{"0.02 1.00 0.04 1.00", "1.02", "1.04", "0.00", "2.06", "0.01", ""}},
		"gas rounds up":          {withGas(usual("200"), "0.001", false), figures{"2.00 1.00 4.00 1.00 0.01", "3.00", "5.00", "0.01", "8.01", "191.99", ""}},
		"sponsored gas":          {withGas(usual("200"), "1.231", true), figures{"2.00 1.00 4.00 1.00", "3.00", "5.00", "0.00", "8.00", "192.00", "1.24"}},
		"sponsored gas of zero":  {withGas(developerOnly("5"), "0", true), figures{"", "0.00", "0.00", "0.00", "0.00", "5.00", "0.00"}},
		"sponsored above gross":  {withGas(developerOnly("5"), "9", true), figures{"", "0.00", "0.00", "0.00", "0.00", "5.00", "9.00"}},
		"no fees":                {developerOnly("0.01"), figures{"", "0.00", "0.00", "0.00", "0.00", "0.01", ""}},
		"fees of zero":           {developerOnly("9", percent("0"), fixed("0")), figures{"0.00 0.00", "0.00", "0.00", "0.00", "0.00", "9.00", ""}},
		"lines round one by one": {developerOnly("1", fixed("0.005"), percent("0.005")), figures{"0.01 0.01", "0.02", "0.00", "0.00", "0.02", "0.98", ""}},
		"each is on the gross":   {developerOnly("100", fixed("50"), percent("0.1")), figures{"50.00 10.00", "60.00", "0.00", "0.00", "60.00", "40.00", ""}},
		"just under half a cent": {developerOnly("1", percent("0.00499999999999999999")), figures{"0.00", "0.00", "0.00", "0.00", "0.00", "1.00", ""}},
	} {
		t.Run(name, func(t *testing.T) {
			b, err := fees.Calculate(test.params)
			if err != nil {
				t.Fatal(err)
			}
			var lines []string
			for _, line := range b.Lines {
				lines = append(lines, line.Amount.String())
			}
			got := figures{
				strings.Join(lines, " "), b.Totals.Developer.String(), b.Totals.OMS.String(), b.Totals.Gas.String(),
				b.Totals.Total.String(), b.Net.String(), "",
			}
			if b.SponsorGasCost != nil {
				got.Sponsored = b.SponsorGasCost.String()
			}
			if diff := cmp.Diff(test.want, got); diff != "" {
				t.Errorf("(-want +got):\n%s", diff)
			}
		})
	}
}

func TestCalculateRefuses(t *testing.T) {
	const invalid, exceeds = onramp.ErrInvalidArgument, onramp.ErrFeesExceedAmount
	huge, tiny, hugeZero := decimal.New(1, 1e9), decimal.New(1, -1e9), decimal.New(0, 1e9)
	for name, test := range map[string]struct {
		params fees.Params
		code   onramp.ErrorCode
		param  string
	}{
		"zero value":           {fees.Params{}, invalid, "amount"},
		"negative gross":       {usual("-1"), invalid, "amount"},
		"part of a cent":       {usual("200.005"), invalid, "amount"},
		"41 digits":            {usual(strings.Repeat("9", 41)), invalid, "amount"},
		"huge gross":           {fees.Params{Gross: huge}, invalid, "amount"},
		"tiny gross":           {fees.Params{Gross: tiny}, invalid, "amount"},
		"negative gas":         {withGas(usual("9"), "-0.01", true), invalid, "gas"},
		"huge gas":             {fees.Params{Gross: dec("9"), Gas: huge}, invalid, "gas"},
		"tiny gas":             {fees.Params{Gross: dec("9"), Gas: tiny}, invalid, "gas"},
		"rate of one":          {developerOnly("9", fixed("1"), percent("1")), invalid, "developerFees[1].rate"},
		"negative rate":        {developerOnly("9", percent("-0.01")), invalid, "developerFees[0].rate"},
		"huge rate":            {developerOnly("9", fees.Percentage(huge)), invalid, "developerFees[0].rate"},
		"tiny rate":            {developerOnly("9", fees.Percentage(tiny)), invalid, "developerFees[0].rate"},
		"zero, long-winded":    {developerOnly("9", fees.Percentage(hugeZero)), invalid, "developerFees[0].rate"},
		"negative fixed fee":   {developerOnly("9", fixed("-1")), invalid, "developerFees[0].amount"},
		"huge fixed fee":       {developerOnly("9", fees.Fixed(huge)), invalid, "developerFees[0].amount"},
		"tiny fixed fee":       {developerOnly("9", fees.Fixed(tiny)), invalid, "developerFees[0].amount"},
		"no type":              {developerOnly("9", fees.Rule{}), invalid, "developerFees[0].type"},
		"fixed with a rate":    {developerOnly("9", fees.Rule{Type: fees.TypeFixed, Rate: dec("0.1")}), invalid, "developerFees[0].rate"},
		"rate with an amount":  {developerOnly("9", fees.Rule{Type: fees.TypePercentage, Amount: dec("1")}), invalid, "developerFees[0].amount"},
		"long wallet":          {developerOnly("9", fixed("1").To(strings.Repeat("w", 256))), invalid, "developerFees[0].wallet"},
		"eleven fees":          {developerOnly("99", slices.Repeat([]fees.Rule{fixed("1")}, 11)...), invalid, "developerFees"},
		"bad OMS fee":          {fees.Params{Gross: dec("9"), OMS: []fees.Rule{percent("2")}}, invalid, "omsFees[0].rate"},
		"ten fees take it all": {developerOnly("10", slices.Repeat([]fees.Rule{fixed("1")}, 10)...), exceeds, "amount"},
		"fees equal the gross": {usual("2.06"), exceeds, "amount"},
		"rates pass 100 %":     {developerOnly("100", percent("0.6"), percent("0.6")), exceeds, "amount"},
		"gas takes the rest":   {withGas(usual("2.07"), "0.001", false), exceeds, "amount"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := fees.Calculate(test.params)
			wantFault(t, err, test.code, test.param)
		})
	}
}

func wantFault(t *testing.T, err error, code onramp.ErrorCode, param string) {
	t.Helper()
	var fault *onramp.Error
	if !errors.As(err, &fault) || !errors.Is(err, code) || fault.Param != param || fault.Retryable() {
		t.Errorf("got %v, want %s for %s", err, code, param)
	}
}

package fees_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
)

func TestBoundsAndTiers(t *testing.T) {
	capped := []fees.Rule{percent("0.01").AtLeast(dec("1.50")).AtMost(dec("4"))}
	tiered := []fees.Rule{fixed("3").ForCashBelow(dec("100")).To("wlt_small"), fixed("1").ForCashFrom(dec("100")).To("wlt_large")}
	for _, test := range []struct {
		rules      []fees.Rule
		cash, want string
	}{
		{capped, "100", "[{developer  1.50}]"},
		{capped, "200", "[{developer  2.00}]"},
		{capped, "500", "[{developer  4.00}]"},
		{tiered, "99.99", "[{developer wlt_small 3.00}]"},
		{tiered, "100", "[{developer wlt_large 1.00}]"},
		{tiered[:1], "100", "[]"},
	} {
		b, err := fees.Calculate(developerOnly(test.cash, test.rules...))
		if got := fmt.Sprint(b.Lines); err != nil || got != test.want {
			t.Errorf("%s: got %s, %v, want %s", test.cash, got, err, test.want)
		}
	}
}

func TestValidate(t *testing.T) {
	const address = "0x5aAeb6053F3E94C9b9A09f33669435E7Ef1BeAed"
	for param, rules := range map[string][]fees.Rule{
		"": {
			fixed("1").To("wlt_01H9-x_y"), fixed("1").To(address), fixed("1").To(strings.ToLower(address)),
			percent("0.01").AtLeast(dec("2")).AtMost(dec("2")),
		},
		"min":      {percent("0.01").AtLeast(dec("-1")), percent("0.01").AtLeast(dec("3")).AtMost(dec("2"))},
		"max":      {percent("0.01").AtMost(dec("-1")), percent("0.01").AtMost(dec("1e1000"))},
		"from":     {fixed("1").ForCashFrom(dec("-1")), fixed("1").ForCashFrom(dec("5")).ForCashBelow(dec("5"))},
		"below":    {fixed("1").ForCashBelow(dec("-1"))},
		"currency": {{Type: fees.TypeFixed, Currency: "peso"}},
		"wallet": {
			fixed("1").To("not a wallet!!"), fixed("1").To("wlt_"), fixed("1").To("wlt_a b"), fixed("1").To(" wlt_a"), fixed("1").To("wlt_a:b"),
			fixed("1").To(pricing.USDCOnPolygon().Contract), fixed("1").To(address[:41]), fixed("1").To(strings.Replace(address, "C", "c", 1)), fixed("1").To("0x" + strings.Repeat("0", 40)),
		},
	} {
		for _, rule := range rules {
			if err := rule.Validate(); param != "" {
				wantFault(t, err, onramp.ErrInvalidArgument, param)
			} else if err != nil {
				t.Errorf("%+v: %v", rule, err)
			}
		}
	}
}

func TestAMalformedWalletStopsNoPrice(t *testing.T) {
	if b, err := fees.Calculate(developerOnly("9", fixed("1").To("accounts dept"))); err != nil || b.Lines[0].Wallet != "accounts dept" {
		t.Errorf("got %+v, %v", b, err)
	}
}

func TestCalculateRefusesWhatTheCurrencyCannotHold(t *testing.T) {
	inDollars := fixed("1")
	inDollars.Currency = onramp.USD
	for param, params := range map[string]fees.Params{
		"currency":                  {Currency: "usdc", Gross: dec("1")},
		"amount":                    {Currency: "jpy", Gross: dec("100.5")},
		"developerFees[0].currency": {Currency: "mxn", Gross: dec("100"), Developer: []fees.Rule{inDollars}},
	} {
		_, err := fees.Calculate(params)
		wantFault(t, err, onramp.ErrInvalidArgument, param)
	}
}

package pricing_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
)

func newPricer(t *testing.T, rates pricing.FixedRates, omsFees ...fees.Rule) *pricing.Pricer {
	t.Helper()
	pricer, err := pricing.New(pricing.Config{
		Assets: []pricing.Asset{pricing.USDCOnPolygon(), {Code: " USDC", Network: "Base ", Decimals: 2}},
		Rates:  rates, OMSFees: omsFees,
	})
	if err != nil {
		t.Fatal(err)
	}
	return pricer
}

func TestNewReportsEveryBadSetting(t *testing.T) {
	for _, test := range []struct {
		config pricing.Config
		want   []string
	}{
		{pricing.Config{}, []string{"Assets", "Rates"}},
		{
			pricing.Config{Rates: (*pricing.FixedRates)(nil), Assets: []pricing.Asset{
				{Code: "a", Network: "n", MinRate: dec("2"), MaxRate: dec("1"), MaxQuoteAge: -1},
				{Code: "b", Network: "n", MinRate: decimal.New(1, 1e9), MaxRate: dec("-1")},
			}},
			[]string{"Rates", "Assets[0].MinRate", "Assets[0].MaxQuoteAge", "Assets[1].MinRate", "Assets[1].MaxRate"},
		},
		{
			pricing.Config{
				Assets:  []pricing.Asset{{Decimals: 37}, pricing.USDCOnPolygon(), {Code: "USDC ", Network: "Polygon"}},
				OMSFees: []fees.Rule{fees.Fixed(decimal.New(1, 1e9))},
			},
			[]string{"Rates", "OMSFees[0].amount", "Assets[0].Code", "Assets[0].Network", "Assets[0].Decimals", "Assets[2].Code"},
		},
	} {
		_, err := pricing.New(test.config)
		var joined interface{ Unwrap() []error }
		if !errors.As(err, &joined) {
			t.Fatalf("got %v, want a list of faults", err)
		}
		var got []string
		for _, err := range joined.Unwrap() {
			got = append(got, strings.TrimPrefix(fault(err), "invalid_argument "))
		}
		equal(t, "settings", got, test.want)
	}
}

func TestTerms(t *testing.T) {
	pricer := newPricer(t, pricing.FixedRates{})
	for want, params := range map[string]pricing.TermsParams{
		"usdc/polygon":                           {Asset: " UsDc ", Network: "POLYGON"},
		"usdc/base":                              {Asset: "usdc", Network: "base"},
		"invalid_argument destination.network":   {Asset: "usdc", Network: "tron"},
		"invalid_argument destination.asset":     {},
		"invalid_argument developerFees[0].type": {Asset: "usdc", Network: "base", DeveloperFees: []fees.Rule{{}}},
	} {
		terms, err := pricer.Terms(params)
		got := terms.Asset.Code + "/" + terms.Asset.Network
		if err != nil {
			got = fault(err)
		}
		equal(t, "terms", got, want)
	}
}

func TestTermsShareNoMemoryWithTheCaller(t *testing.T) {
	rules := []fees.Rule{fees.Fixed(dec("1"))}
	pricer := newPricer(t, pricing.FixedRates{}, rules...)
	params := pricing.TermsParams{Asset: "usdc", Network: "polygon", DeveloperFees: rules}
	first, _ := pricer.Terms(params)
	rules[0].Wallet, first.OMSFees[0].Wallet = "wlt_changed", "wlt_changed"
	second, _ := pricer.Terms(params)
	equal(t, "wallets", first.DeveloperFees[0].Wallet+second.OMSFees[0].Wallet, "")
}

func TestFixedRates(t *testing.T) {
	rates := pricing.FixedRates{"USDC": {Rate: dec("1")}, "usdc/Base": {Rate: dec("2")}}
	for network, want := range map[string]string{"polygon": "1", "BASE": "2"} {
		quote, err := rates.Quote(t.Context(), pricing.QuoteRequest{Asset: pricing.Asset{Code: "Usdc", Network: network}})
		if err != nil {
			t.Fatal(err)
		}
		equal(t, network, quote.Rate.String(), want)
	}
}

func TestABadQuoteIsNeverTheBuyersFault(t *testing.T) {
	for name, rates := range map[string]pricing.FixedRates{
		"none":         {},
		"zero rate":    {"usdc": {}},
		"huge rate":    {"usdc": {Rate: decimal.New(1, 1e9)}},
		"negative gas": {"usdc": {Rate: dec("1"), Gas: dec("-1")}},
	} {
		pricer, terms := newPricer(t, rates), pricing.Terms{Asset: pricing.USDCOnPolygon()}
		_, err := pricer.Price(t.Context(), terms, dec("10"))
		if !errors.Is(err, onramp.ErrUnavailable) || errors.Is(err, onramp.ErrInvalidArgument) {
			t.Errorf("%s: got %v, want only unavailable", name, err)
		}
		_, err = pricer.Price(t.Context(), terms, dec("10.001"))
		equal(t, "a bad amount meanwhile", fault(err), "invalid_argument amount")
	}
}

func TestZeroPricer(t *testing.T) {
	_, err := new(pricing.Pricer).Price(t.Context(), free(6), dec("1"))
	equal(t, "error", fault(err), "invalid_argument pricer")
}

func TestCheckEVMAddress(t *testing.T) {
	const checksummed = "0x420CA0f9B9b604cE0fd9C18EF134C705e5Fa3430"
	for address, valid := range map[string]bool{
		checksummed:                               true,
		strings.ToLower(checksummed):              true,
		"0x" + strings.ToUpper(checksummed[2:]):   true,
		strings.Replace(checksummed, "C", "c", 1): false,
		"0x" + strings.Repeat("0", 40):            false,
		"0x" + strings.Repeat("g", 40):            false,
		checksummed[2:]:                           false,
		checksummed[:41]:                          false,
		"":                                        false,
	} {
		equal(t, address, pricing.USDCOnPolygon().CheckAddress(address) == nil, valid)
	}
}

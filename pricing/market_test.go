package pricing_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
)

// live is a host's source, which gives one answer to every request.
type live pricing.Quote

func (l live) Quote(context.Context, pricing.QuoteRequest) (pricing.Quote, error) {
	return pricing.Quote(l), nil
}

func withPesos(rates pricing.RateSource) pricing.Config {
	return pricing.Config{
		Assets: []pricing.Asset{pricing.USDCOnPolygon()}, Rates: rates, OMSFees: []fees.Rule{fees.Fixed(dec("1"))},
		Markets: []pricing.Market{{
			Currency: "MXN", OMSFees: []fees.Rule{fees.Fixed(dec("20"))},
			Bounds: map[string]pricing.Bounds{"USDC": {MinRate: dec("0.04"), MaxRate: dec("1")}},
		}},
	}
}

func TestWhichQuotesAreBelieved(t *testing.T) {
	const refused = "unavailable"
	ago := func(d time.Duration) time.Time { return time.Now().Add(-d) }
	for name, test := range map[string]struct {
		currency onramp.Currency
		rates    pricing.RateSource
		want     string
	}{
		"dollars":                      {"", live{Rate: dec("1")}, "usd/usdc 199.00"},
		"the preset's lowest rate":     {"", live{Rate: dec("0.95")}, "usd/usdc 189.05"},
		"below the preset's bounds":    {"", live{Rate: dec("0.949")}, refused},
		"a rate of 100":                {"", live{Rate: dec("100")}, refused},
		"four minutes old":             {"", live{Rate: dec("1"), At: ago(4 * time.Minute)}, "usd/usdc 199.00"},
		"six minutes old":              {"", live{Rate: dec("1"), At: ago(6 * time.Minute)}, refused},
		"pesos, with their own fees":   {"mxn", live{Currency: "Mxn", Rate: dec("0.05"), Gas: dec("0.001")}, "mxn/usdc 8.9995"},
		"a source that knows no pesos": {"mxn", live{Rate: dec("1")}, refused},
		"pesos for dollars":            {"", live{Currency: "mxn", Rate: dec("1")}, refused},
		"outside the pesos' bounds":    {"mxn", live{Currency: "mxn", Rate: dec("1.01")}, refused},
		"a fixed rate for pesos":       {"mxn", pricing.FixedRates{"usdc": {Rate: dec("1")}, "MXN/usdc": {Rate: dec("0.05")}}, "mxn/usdc 9.00"},
		"a fixed rate for one chain":   {"mxn", pricing.FixedRates{"mxn/usdc/polygon": {Rate: dec("0.06")}, "mxn/usdc": {Rate: dec("0.05")}}, "mxn/usdc 10.80"},
	} {
		pricer, err := pricing.New(withPesos(test.rates))
		if err != nil {
			t.Fatal(name, err)
		}
		terms, err := pricer.Terms(pricing.TermsParams{Currency: test.currency, Asset: "usdc", Network: "polygon"})
		if err != nil {
			t.Fatal(name, err)
		}
		price, err := pricer.Price(t.Context(), terms, dec("200"))
		got := fmt.Sprint(price.Rates.Pair, " ", price.Amount)
		if errors.Is(err, onramp.ErrUnavailable) {
			got = refused
		}
		equal(t, name, got, test.want)
	}
}

func TestNewNamesWhatAMarketLacks(t *testing.T) {
	for name, test := range map[string]struct {
		edit func(*pricing.Config)
		want string
	}{
		"live rates without bounds": {func(c *pricing.Config) { c.Markets, c.Assets[0].MaxRate = nil, dec("0") }, "Assets[0]"},
		"bounds":                    {func(c *pricing.Config) { c.Markets[0].Bounds = nil }, `Markets[0].Bounds["usdc"]`},
		"bounds for another asset":  {func(c *pricing.Config) { c.Markets[0].Bounds["usdt"] = pricing.Bounds{} }, `Markets[0].Bounds["usdt"]`},
		"a fixed fee":               {func(c *pricing.Config) { c.Markets[0].OMSFees = nil }, "Markets[0].OMSFees"},
		"a fee's minimum": {func(c *pricing.Config) {
			c.OMSFees, c.Markets[0].OMSFees = []fees.Rule{fees.Percentage(dec("0.01")).AtLeast(dec("1"))}, nil
		}, "Markets[0].OMSFees"},
		"a percentage carries over": {func(c *pricing.Config) {
			c.OMSFees, c.Markets[0].OMSFees = []fees.Rule{fees.Percentage(dec("0.01"))}, nil
		}, ""},
		"no fees, in so many words": {func(c *pricing.Config) { c.Markets[0].OMSFees = []fees.Rule{} }, ""},
		"a fixed rate":              {func(c *pricing.Config) { c.Rates = pricing.FixedRates{"usdc": {Rate: dec("1")}} }, "Markets[0].Currency"},
		"a known currency":          {func(c *pricing.Config) { c.Markets[0].Currency = "peso" }, "Markets[0].Currency"},
		"any currency":              {func(c *pricing.Config) { c.Markets[0].Currency = "" }, "Markets[0].Currency"},
		"listed twice":              {func(c *pricing.Config) { c.Markets = append(c.Markets, c.Markets[0]) }, "Markets[1].Currency"},
	} {
		config, got := withPesos(live{}), ""
		test.edit(&config)
		if _, err := pricing.New(config); err != nil {
			got = strings.TrimPrefix(fault(err), "invalid_argument ")
		}
		equal(t, name, got, test.want)
	}
}

func TestNothingIsSoldAtALiveRateWithoutBounds(t *testing.T) {
	config := withPesos(live{Rate: dec("100")})
	config.Assets[0].MinRate, config.Assets[0].MaxRate = dec("0"), dec("0") // a host that takes only pesos
	pricer, err := pricing.New(config)
	if err != nil {
		t.Fatal(err)
	}
	for currency, open := range map[onramp.Currency]bool{"mxn": true, "usd": false, "jpy": false} {
		equal(t, string(currency), pricer.CheckCurrency(currency) == nil, open)
	}
	_, err = pricer.Quote(t.Context(), pricing.QuoteRequest{Asset: config.Assets[0]})
	equal(t, "dollars", errors.Is(err, onramp.ErrUnavailable), true)

	pricer, _ = pricing.New(withPesos(live{Rate: dec("100")}))
	_, err = pricer.Quote(t.Context(), pricing.QuoteRequest{Asset: pricing.Asset{Code: "eth", Network: "ethereum"}})
	equal(t, "an asset that is off sale", errors.Is(err, onramp.ErrUnavailable), true)
}

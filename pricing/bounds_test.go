package pricing_test

import (
	"errors"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/pricing"
)

func TestAQuoteOutsideTheAssetsBoundsIsNoAnswer(t *testing.T) {
	now := time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)
	ether := pricing.Asset{Code: "ETH", Network: "ethereum", Decimals: 18, MinRate: dec("0.0001"), MaxRate: dec("0.001"), MaxQuoteAge: time.Hour}
	for name, test := range map[string]struct {
		rate     string
		at       time.Time
		believed bool
	}{
		"the lowest rate":    {"0.0001", now, true},
		"the highest rate":   {"0.001", now, true},
		"too low":            {"0.000099", now, false},
		"an inverted feed":   {"2500", now, false},
		"as old as it may":   {"0.0004", now.Add(-time.Hour), true},
		"too old":            {"0.0004", now.Add(-time.Hour - 1), false},
		"undated":            {"0.0004", time.Time{}, false},
		"a clock just ahead": {"0.0004", now.Add(time.Second), true},
		"dated next year":    {"0.0004", now.AddDate(1, 0, 0), false},
	} {
		pricer, err := pricing.New(pricing.Config{Assets: []pricing.Asset{ether}, Rates: pricing.FixedRates{"eth": {Rate: dec(test.rate), At: test.at}}})
		if err != nil {
			t.Fatal(err)
		}
		// Stored terms name the asset, and carry no bounds.
		_, err = pricer.Quote(t.Context(), pricing.QuoteRequest{Asset: pricing.Asset{Code: "eth", Network: "ethereum"}, Now: now})
		equal(t, name, []bool{err == nil, errors.Is(err, onramp.ErrUnavailable)}, []bool{test.believed, !test.believed})
	}
}

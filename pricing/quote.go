package pricing

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
)

// Quote is the market for one asset at one moment.
type Quote struct {
	// Rate is how much of the asset one USD buys. It is positive.
	Rate decimal.Decimal
	// Gas is the cost of one delivery, in USD.
	Gas decimal.Decimal
	// At is when the rate was observed. Only [Asset.MaxQuoteAge] needs it.
	At time.Time
}

func (q Quote) check() error {
	return cmp.Or(
		check.Number("rate", q.Rate),
		check.That(q.Rate.IsPositive(), "rate", "must be more than zero"),
		check.NotNegative("gas", q.Gas))
}

// checkBounds refuses a quote that the host has said not to believe.
func (q Quote) checkBounds(asset Asset, now time.Time) error {
	switch {
	case q.Rate.LessThan(asset.MinRate):
		return fmt.Errorf("the rate %s is below MinRate %s", q.Rate, asset.MinRate)
	case asset.MaxRate.IsPositive() && q.Rate.GreaterThan(asset.MaxRate):
		return fmt.Errorf("the rate %s is above MaxRate %s", q.Rate, asset.MaxRate)
	// A date far ahead is as wrong as an old one, and would never grow stale.
	case asset.MaxQuoteAge > 0 && now.Sub(q.At).Abs() > asset.MaxQuoteAge:
		return fmt.Errorf("the quote is dated %s, which is not within MaxQuoteAge %s", q.At.Format(time.RFC3339), asset.MaxQuoteAge)
	}
	return nil
}

// QuoteRequest says what a quote is for.
type QuoteRequest struct {
	Asset Asset
	// Gross is the cash before fees, for a source whose rate depends on size.
	Gross decimal.Decimal
	// Now is the time that a quote's age is measured from. The till passes the
	// core's clock, and zero means the system's.
	Now time.Time
}

// RateSource quotes assets. A till waits for it, so it should answer from a cache.
type RateSource interface {
	// Quote changes nothing, and may be called again after an error.
	Quote(ctx context.Context, request QuoteRequest) (Quote, error)
}

// FixedRates is a [RateSource] whose quotes never change. A key is an asset's
// code, as in "usdc", or for one network only, "usdc/polygon". Keys ignore case.
type FixedRates map[string]Quote

// Quote returns the quote for the asset on its network, or else on any.
func (f FixedRates) Quote(_ context.Context, request QuoteRequest) (Quote, error) {
	code := check.Fold(request.Asset.Code)
	for _, key := range []string{code + "/" + check.Fold(request.Asset.Network), code} {
		if quote, ok := f.find(key); ok {
			return quote, nil
		}
	}
	return Quote{}, fmt.Errorf("no fixed rate for %q", code)
}

// find takes the greatest spelling of a key, so that the order of the map
// decides nothing.
func (f FixedRates) find(key string) (Quote, bool) {
	found := ""
	for spelling := range f {
		if spelling > found && check.Fold(spelling) == key {
			found = spelling
		}
	}
	return f[found], found != ""
}

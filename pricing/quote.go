package pricing

import (
	"cmp"
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
)

// Quote is the market for one asset at one moment.
type Quote struct {
	// Rate is how much of the asset one USD buys. It is positive.
	Rate decimal.Decimal
	// Gas is the cost of one delivery, in USD.
	Gas decimal.Decimal
}

func (q Quote) check() error {
	return cmp.Or(
		check.Number("rate", q.Rate),
		check.That(q.Rate.IsPositive(), "rate", "must be more than zero"),
		check.NotNegative("gas", q.Gas))
}

// QuoteRequest says what a quote is for.
type QuoteRequest struct {
	Asset Asset
	// Gross is the cash before fees, for a source whose rate depends on size.
	Gross decimal.Decimal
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

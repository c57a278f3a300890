package pricing

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

const defaultMaxQuoteAge = 5 * time.Minute

// Quote is the price of one asset at one moment.
type Quote struct {
	// Currency is that of Rate and Gas: dollars by default. A quote in another
	// currency than the request's counts as no answer.
	Currency onramp.Currency
	// Rate is how much of the asset one unit of the currency buys. It is positive.
	Rate decimal.Decimal
	// Gas is the cost of one delivery.
	Gas decimal.Decimal
	// At is when the rate was observed. A dated quote expires: see [Asset.MaxQuoteAge].
	At time.Time
}

func (q Quote) check(currency onramp.Currency) error {
	if !q.Currency.Equal(currency) {
		return check.Invalid("currency", "the quote is in %s, and the cash in %s", check.Tidy(q.Currency.String()), currency)
	}
	return cmp.Or(check.Positive("rate", q.Rate), check.NotNegative("gas", q.Gas))
}

func (q Quote) checkAge(maxAge time.Duration, now time.Time) error {
	if q.At.IsZero() && maxAge == 0 {
		return nil
	}
	// A date far ahead is as wrong as an old one, and would never grow stale.
	if maxAge = cmp.Or(maxAge, defaultMaxQuoteAge); now.Sub(q.At).Abs() > maxAge {
		return onramp.SafeError(fmt.Sprintf("the quote is dated %s, which is not within MaxQuoteAge %s", q.At.Format(time.RFC3339), maxAge))
	}
	return nil
}

// QuoteRequest says what a quote is for.
type QuoteRequest struct {
	Asset Asset
	// Currency is that of the cash. A [Pricer] passes it in lower case, and
	// never empty.
	Currency onramp.Currency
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

// Coverage is optional for a [RateSource]. With it, [New] refuses a [Market] that
// the source could never quote.
type Coverage interface {
	// Covers returns nil, or says which setting the source lacks. It asks nobody.
	Covers(asset Asset, currency onramp.Currency) error
}

// FixedRates is a [RateSource] whose quotes never change. A key is an asset's
// code, as in "usdc", or for one chain only, "usdc/polygon". For any currency
// but dollars, the key starts with the currency: "mxn/usdc". Keys ignore case.
type FixedRates map[string]Quote

// Covers returns an error if the rates have no entry for an asset in a currency.
func (f FixedRates) Covers(asset Asset, currency onramp.Currency) error {
	_, err := f.Quote(context.Background(), QuoteRequest{Asset: asset, Currency: currency})
	return err
}

// Quote returns the quote for the asset on its chain, or else on any.
func (f FixedRates) Quote(_ context.Context, request QuoteRequest) (Quote, error) {
	code, onNetwork := check.Fold(request.Asset.Code), request.Asset.key()
	quote, found := Quote{}, false
	if request.Currency.IsZero() {
		quote, found = lookUp(f, onNetwork, code)
	}
	if !found {
		quote, found = lookUp(f, pair(request.Currency, onNetwork), pair(request.Currency, code))
	}
	if !found {
		return Quote{}, fmt.Errorf("no fixed rate for %q", pair(request.Currency, code))
	}
	quote.Currency = cmp.Or(quote.Currency, request.Currency)
	return quote, nil
}

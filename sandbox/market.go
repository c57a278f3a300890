package sandbox

import (
	"cmp"
	"context"
	"errors"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
)

// SetQuote changes an asset's rate and gas, on every network. A quote with no At
// is always fresh.
func (w *World) SetQuote(ctx context.Context, asset string, quote pricing.Quote) error {
	if err := cmp.Or(check.Required("asset", asset), check.Number("rate", quote.Rate), check.Number("gas", quote.Gas)); err != nil {
		return err
	}
	return set(ctx, w, kindQuote, check.Fold(asset), quote)
}

func (p providers) Quote(ctx context.Context, request pricing.QuoteRequest) (pricing.Quote, error) {
	if err := p.reach(ctx, ProviderRateSource); err != nil {
		return pricing.Quote{}, err
	}
	quote, _, err := load[pricing.Quote](ctx, p.World, kindQuote, request.Asset.Code)
	if errors.Is(err, onramp.ErrNotFound) {
		quote, err = pricing.FixedRates{
			"usdc": {Rate: decimal.NewFromInt(1)},
			"eth":  {Rate: decimal.New(4, -4), Gas: decimal.New(150, -2)},
		}.Quote(ctx, request)
	}
	quote.At = cmp.Or(quote.At, p.clock.Now())
	return quote, err
}

// Locations returns the two stores of a network, which every search finds.
func Locations(network string) []retail.Location {
	network = check.Fold(network)
	return []retail.Location{
		{
			ID: "loc_" + network + "_1", Reference: network + "-1",
			Name: "Example Pharmacy", Address: "1 Example Avenue, Sacramento, CA", Latitude: 38.58, Longitude: -121.49,
		},
		{
			ID: "loc_" + network + "_2", Reference: network + "-2",
			Name: "Example Grocery", Address: "2 Example Road, New York, NY", Latitude: 40.75, Longitude: -73.99,
		},
	}
}

type finder struct {
	providers
	network string
}

func (f finder) Near(ctx context.Context, _ retail.LocationsParams) ([]retail.Location, error) {
	return Locations(f.network), f.reach(ctx, ProviderLocationFinder)
}

func (f finder) Location(ctx context.Context, id, reference string) (retail.Location, error) {
	if err := f.reach(ctx, ProviderLocationFinder); err != nil {
		return retail.Location{}, err
	}
	return retail.FixedLocations(Locations(f.network)).Location(ctx, id, reference)
}

package sandbox

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
)

const (
	pesos onramp.Currency = "mxn"
	yen   onramp.Currency = "jpy"
)

// omsFees are 2 % and a fixed sum.
func omsFees(fixed int64) []fees.Rule {
	return []fees.Rule{fees.Percentage(decimal.New(2, -2)), fees.Fixed(decimal.NewFromInt(fixed))}
}

func usualRates() pricing.FixedRates {
	return pricing.FixedRates{
		"usdc":     {Rate: decimal.NewFromInt(1)},
		"eth":      {Rate: decimal.New(4, -4), Gas: decimal.New(150, -2)},
		"mxn/usdc": {Rate: decimal.New(5, -2)},
		"mxn/eth":  {Rate: decimal.New(2, -5), Gas: decimal.NewFromInt(30)},
		"jpy/usdc": {Rate: decimal.New(65, -4)},
		"jpy/eth":  {Rate: decimal.New(26, -7), Gas: decimal.NewFromInt(231)},
	}
}

// markets believe from half of the usual rate to twice that rate.
func markets() []pricing.Market {
	all := []pricing.Market{{Currency: pesos, OMSFees: omsFees(20)}, {Currency: yen, OMSFees: omsFees(100)}}
	for i, market := range all {
		all[i].Bounds = map[string]pricing.Bounds{}
		for _, asset := range []string{"usdc", "eth"} {
			rate := usualRates()[quoteKey(market.Currency, asset)].Rate
			all[i].Bounds[asset] = pricing.Bounds{MinRate: rate.Mul(decimal.New(5, -1)), MaxRate: rate.Add(rate)}
		}
	}
	return all
}

// setPricer makes the pricer, unless the host has set one. A host that swaps in
// assets or rates for dollars alone gets a sandbox without pesos and yen.
func (w *Wiring) setPricer() (err error) {
	if w.Retail.Pricer == nil {
		w.Retail.Pricer, err = pricing.New(w.Pricing)
	}
	if err != nil && reflect.DeepEqual(w.Pricing.Markets, markets()) {
		w.Pricing.Markets = nil
		w.Retail.Pricer, err = pricing.New(w.Pricing)
	}
	if err != nil {
		return err
	}
	w.Retail.Networks = slices.DeleteFunc(slices.Clone(w.Retail.Networks), func(n retail.Network) bool {
		_, simulated := n.Locations.(finder)
		return simulated && (n.Name == Tienda || n.Name == Konbini) && w.Retail.Pricer.CheckCurrency(n.Currency) != nil
	})
	return nil
}

func quoteKey(currency onramp.Currency, asset string) string {
	if currency.IsZero() {
		return check.Fold(asset)
	}
	return currency.String() + "/" + check.Fold(asset)
}

// SetQuote changes an asset's rate and gas in the quote's currency, on every chain.
// A quote with no At is always fresh. One outside the asset's bounds stops its sales.
func (w *World) SetQuote(ctx context.Context, asset string, quote pricing.Quote) error {
	if err := cmp.Or(check.Required("asset", asset), check.Currency("currency", quote.Currency), check.Number("rate", quote.Rate), check.Number("gas", quote.Gas)); err != nil {
		return err
	}
	return set(ctx, w, kindQuote, quoteKey(quote.Currency, asset), quote)
}

func (p providers) Quote(ctx context.Context, request pricing.QuoteRequest) (pricing.Quote, error) {
	if err := p.reach(ctx, ProviderRateSource); err != nil {
		return pricing.Quote{}, err
	}
	quote, _, err := load[pricing.Quote](ctx, p.World, kindQuote, quoteKey(request.Currency, request.Asset.Code))
	if errors.Is(err, onramp.ErrNotFound) {
		quote, err = usualRates().Quote(ctx, request)
	}
	quote.At = cmp.Or(quote.At, request.Now, p.clock.Now())
	return quote, err
}

// Locations returns the two shops of a network, which every search finds.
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

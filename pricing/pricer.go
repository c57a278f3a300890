// Package pricing says how much crypto a sum of cash buys. It is usable alone:
// [Terms.Price] is pure arithmetic, and a [Pricer] adds a host's assets, fees
// and source of rates.
package pricing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
)

// Config sets up a [Pricer].
type Config struct {
	// Assets are those on sale. At least one is required.
	Assets []Asset
	// Rates is required.
	Rates RateSource
	// OMSFees are the platform's fees, as opposed to the developer's, on every purchase.
	OMSFees []fees.Rule
}

// Pricer prices purchases of a host's assets. It is safe for concurrent use.
type Pricer struct {
	assets  []Asset
	rates   RateSource
	omsFees []fees.Rule
}

// New returns a pricer, or an error that lists every bad setting.
func New(config Config) (*Pricer, error) {
	p := &Pricer{rates: config.Rates, omsFees: slices.Clone(config.OMSFees)}
	errs := []error{
		check.That(len(config.Assets) > 0, "Assets", "is required"),
		check.Provider("Rates", config.Rates),
		check.Fees("OMSFees", config.OMSFees),
	}
	for i, asset := range config.Assets {
		asset.Code, asset.Network = check.Fold(asset.Code), check.Fold(asset.Network)
		_, twice := p.asset(asset.Code, asset.Network)
		for _, err := range append(asset.faults(), check.That(!twice, "Code", "is listed twice on this network")) {
			errs = append(errs, check.Under(fmt.Sprintf("Assets[%d]", i), err))
		}
		p.assets = append(p.assets, asset)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return p, nil
}

// Assets returns the assets on sale, with their codes and networks in lower case.
func (p *Pricer) Assets() []Asset { return slices.Clone(p.assets) }

func (p *Pricer) asset(code, network string) (Asset, bool) {
	code, network = check.Fold(code), check.Fold(network)
	for _, asset := range p.assets {
		if asset.Code == code && asset.Network == network {
			return asset, true
		}
	}
	return Asset{}, false
}

// TermsParams is what a buyer chooses.
type TermsParams struct {
	Asset         string
	Network       string
	DeveloperFees []fees.Rule
	SponsorGas    bool
}

// Terms returns today's terms for a purchase.
func (p *Pricer) Terms(params TermsParams) (Terms, error) {
	if err := check.Fees("developerFees", params.DeveloperFees); err != nil {
		return Terms{}, err
	}
	if asset, ok := p.asset(params.Asset, params.Network); ok {
		return Terms{
			Asset:         asset,
			DeveloperFees: slices.Clone(params.DeveloperFees),
			OMSFees:       slices.Clone(p.omsFees),
			SponsorGas:    params.SponsorGas,
		}, nil
	}
	code := check.Fold(params.Asset)
	if slices.ContainsFunc(p.assets, func(a Asset) bool { return a.Code == code }) {
		return Terms{}, check.Invalid("destination.network", "is not a network that %s is sold on", code)
	}
	return Terms{}, check.Invalid("destination.asset", "is not an asset on sale")
}

// Quote asks the source of rates, and checks its answer against the bounds of
// the asset in [Config.Assets]. Every failure is [onramp.ErrUnavailable], since
// it is never the buyer's fault.
func (p *Pricer) Quote(ctx context.Context, request QuoteRequest) (Quote, error) {
	if p.rates == nil {
		return Quote{}, check.Invalid("pricer", "must come from pricing.New")
	}
	quote, err := p.rates.Quote(ctx, request)
	if err == nil {
		err = quote.check()
	}
	if asset, onSale := p.asset(request.Asset.Code, request.Asset.Network); err == nil && onSale {
		err = quote.checkBounds(asset, cmp.Or(request.Now, time.Now()))
	}
	if err != nil {
		return Quote{}, check.Unavailable(fmt.Errorf("quote for %s: %w", request.Asset.Code, err))
	}
	return quote, nil
}

// Price prices a sum of cash at the current quote.
func (p *Pricer) Price(ctx context.Context, terms Terms, gross decimal.Decimal) (Price, error) {
	// A bad amount is the buyer's to fix, even while the source of rates is down.
	if err := check.Cash("amount", gross); err != nil {
		return Price{}, err
	}
	quote, err := p.Quote(ctx, QuoteRequest{Asset: terms.Asset, Gross: gross})
	if err != nil {
		return Price{}, err
	}
	return terms.Price(gross, quote)
}

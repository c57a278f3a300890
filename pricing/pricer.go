// Package pricing says how much crypto a sum of cash buys. It is usable alone:
// [Terms.Price] is pure arithmetic, and a [Pricer] adds a host's assets, fees
// and source of rates.
package pricing

import (
	"context"
	"errors"
	"fmt"
	"slices"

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
	// OMSFees are the fees of the platform, or order management system, on every purchase.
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
		check.That(config.Rates != nil, "Rates", "is required"),
		check.Fees("OMSFees", config.OMSFees),
	}
	for i, asset := range config.Assets {
		asset.Code, asset.Network = check.Fold(asset.Code), check.Fold(asset.Network)
		twice := slices.ContainsFunc(p.assets, func(a Asset) bool { return a.is(asset.Code, asset.Network) })
		for _, err := range []error{
			check.Required("Code", asset.Code),
			check.Required("Network", asset.Network),
			check.That(!twice, "Code", "is listed twice on this network"),
			asset.checkDecimals(),
		} {
			errs = append(errs, check.Under(fmt.Sprintf("Assets[%d]", i), err))
		}
		p.assets = append(p.assets, asset)
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return p, nil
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
	code, network := check.Fold(params.Asset), check.Fold(params.Network)
	for _, asset := range p.assets {
		if asset.is(code, network) {
			return Terms{
				Asset:         asset,
				DeveloperFees: slices.Clone(params.DeveloperFees),
				OMSFees:       slices.Clone(p.omsFees),
				SponsorGas:    params.SponsorGas,
			}, nil
		}
	}
	if slices.ContainsFunc(p.assets, func(a Asset) bool { return a.Code == code }) {
		return Terms{}, check.Invalid("destination.network", "is not a network that %s is sold on", code)
	}
	return Terms{}, check.Invalid("destination.asset", "is not an asset on sale")
}

// Quote asks the source of rates, and checks its answer. Every failure is
// [onramp.ErrUnavailable], since it is never the buyer's fault.
func (p *Pricer) Quote(ctx context.Context, request QuoteRequest) (Quote, error) {
	if p.rates == nil {
		return Quote{}, check.Invalid("pricer", "must come from pricing.New")
	}
	quote, err := p.rates.Quote(ctx, request)
	if err == nil {
		err = quote.check()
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

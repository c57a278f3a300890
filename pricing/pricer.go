// Package pricing says how much crypto a sum of cash buys. It needs no store:
//
//	terms := pricing.Terms{Asset: pricing.USDCOnPolygon(), OMSFees: rules}
//	price, err := terms.Price(cash, pricing.Quote{Rate: rate})
//
// [Terms.Price] is pure arithmetic. A [Pricer] adds a host's assets, fees and
// source of rates, and refuses a quote that is stale, out of bounds or in the
// wrong currency. Cash is in dollars unless a [Market] adds another currency.
package pricing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/check"
)

// Config sets up a [Pricer].
type Config struct {
	// Assets are those on sale. At least one is required.
	Assets []Asset
	// Rates is required.
	Rates RateSource
	// OMSFees are the platform's fees, as opposed to the developer's, on every
	// purchase in dollars.
	OMSFees []fees.Rule
	// Markets are the other currencies that cash is taken in.
	Markets []Market
}

// Pricer prices purchases of a host's assets. It is safe for concurrent use.
type Pricer struct {
	assets  []Asset
	rates   RateSource
	live    bool
	markets map[string]market // by currency
}

// New returns a pricer, or an error that lists every bad setting.
func New(config Config) (*Pricer, error) {
	p := &Pricer{rates: config.Rates, live: config.ratesAreLive()}
	errs := []error{
		check.That(len(config.Assets) > 0, "Assets", "is required"),
		check.Provider("Rates", config.Rates),
		checkFees("OMSFees", config.OMSFees, onramp.USD),
	}
	for i, asset := range config.Assets {
		asset.Code, asset.Network = check.Fold(asset.Code), check.Fold(asset.Network)
		_, twice := p.asset(asset.Code, asset.Network)
		for _, err := range append(asset.faults(), check.That(!twice, "Code", "is listed twice on this network")) {
			errs = append(errs, check.Under(fmt.Sprintf("Assets[%d]", i), err))
		}
		p.assets = append(p.assets, asset)
	}
	dollars := config.dollars(p.assets)
	if len(config.Markets) == 0 { // otherwise the host may take no dollars, and CheckCurrency tells one that does
		errs = append(errs, dollars.closed)
	}
	p.markets = map[string]market{onramp.USD.String(): dollars}
	for i, m := range config.Markets {
		opened, faults := m.open(config, p.assets)
		_, twice := p.markets[m.Currency.String()]
		for _, err := range append(faults, check.That(!twice || m.Currency.IsZero(), "Currency", "is listed twice")) {
			errs = append(errs, check.Under(fmt.Sprintf("Markets[%d]", i), err))
		}
		p.markets[m.Currency.String()] = opened
	}
	if err := errors.Join(errs...); err != nil {
		return nil, err
	}
	return p, nil
}

// CheckCurrency returns nil if the pricer sells for cash in a currency, and
// otherwise says what its settings lack.
func (p *Pricer) CheckCurrency(currency onramp.Currency) error {
	switch m, known := p.markets[currency.String()]; {
	case !known:
		return check.Invalid("Currency", "%s has no fees or rate bounds: add it to pricing.Config.Markets", check.Tidy(currency.String()))
	case m.closed != nil:
		return check.Invalid("Currency", "%s has no rate bounds: set MinRate and MaxRate on every asset of pricing.Config", currency)
	}
	return nil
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
	// Currency is that of the cash: dollars by default.
	Currency      onramp.Currency
	Asset         string
	Network       string
	DeveloperFees []fees.Rule
	SponsorGas    bool
}

// Terms returns today's terms for a purchase.
func (p *Pricer) Terms(params TermsParams) (Terms, error) {
	if err := cmp.Or(p.CheckCurrency(params.Currency), checkFees("developerFees", params.DeveloperFees, params.Currency)); err != nil {
		return Terms{}, err
	}
	if asset, ok := p.asset(params.Asset, params.Network); ok {
		return Terms{
			Currency:      params.Currency,
			Asset:         asset,
			DeveloperFees: slices.Clone(params.DeveloperFees),
			OMSFees:       slices.Clone(p.markets[params.Currency.String()].omsFees),
			SponsorGas:    params.SponsorGas,
		}, nil
	}
	code := check.Fold(params.Asset)
	if slices.ContainsFunc(p.assets, func(a Asset) bool { return a.Code == code }) {
		return Terms{}, check.Invalid("destination.network", "is not a network that %s is sold on", code)
	}
	return Terms{}, check.Invalid("destination.asset", "is not an asset on sale")
}

// Quote asks the source of rates, and checks the answer's currency, bounds and
// age. Every failure is [onramp.ErrUnavailable], since it is never the buyer's fault.
func (p *Pricer) Quote(ctx context.Context, request QuoteRequest) (Quote, error) {
	if p.rates == nil {
		return Quote{}, check.Invalid("pricer", "must come from pricing.New")
	}
	quote, err := p.quote(ctx, request)
	if err != nil {
		return Quote{}, check.Unavailable(fmt.Errorf("quote for %s: %w", pair(request.Currency, request.Asset.Code), err))
	}
	return quote, nil
}

func (p *Pricer) quote(ctx context.Context, request QuoteRequest) (Quote, error) {
	if err := p.CheckCurrency(request.Currency); err != nil {
		return Quote{}, err
	}
	// An asset that has been taken off sale has no bounds, so only a fixed rate is believed.
	asset, onSale := p.asset(request.Asset.Code, request.Asset.Network)
	if !onSale && p.live {
		return Quote{}, onramp.SafeError("the asset has no bounds, since it is not in Config.Assets")
	}
	request.Currency, request.Now = onramp.Currency(request.Currency.String()), cmp.Or(request.Now, time.Now())
	quote, err := p.rates.Quote(ctx, request)
	if err != nil {
		return Quote{}, err
	}
	if err := quote.check(request.Currency); err != nil {
		return Quote{}, err
	}
	bounds := p.markets[request.Currency.String()].bounds[asset.key()]
	return quote, cmp.Or(bounds.check(quote.Rate), quote.checkAge(asset.MaxQuoteAge, request.Now))
}

// Price prices a sum of cash at the current quote.
func (p *Pricer) Price(ctx context.Context, terms Terms, gross decimal.Decimal) (Price, error) {
	// A bad amount is the buyer's to fix, even while the source of rates is down.
	if err := check.CashIn("amount", gross, terms.Currency); err != nil {
		return Price{}, err
	}
	quote, err := p.Quote(ctx, QuoteRequest{Asset: terms.Asset, Currency: terms.Currency, Gross: gross})
	if err != nil {
		return Price{}, err
	}
	return terms.Price(gross, quote)
}

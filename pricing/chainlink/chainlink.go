// Package chainlink quotes assets from Chainlink's AggregatorV3 price feeds, and
// prices gas from the chain's fees. Its [Source] is a [pricing.RateSource].
//
// A price that is stale, not positive or outside its band gives no quote. The
// source never falls back to an older price, or to a rate of 1.
package chainlink

import (
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/pricing"
)

const (
	// ratePlaces is as fine as any token's base unit.
	ratePlaces = 18
	// coinDecimals is that of the coin that pays for gas, on every EVM chain.
	coinDecimals = 18
)

// Source quotes from a cache of what one node said. It is safe for concurrent use.
type Source struct {
	now      func() time.Time
	assets   map[[2]string]quoted
	gasCoin  *feed
	gasPrice *cache[decimal.Decimal] // in wei
	maxGas   decimal.Decimal
}

type quoted struct {
	Asset
	feed *feed
}

var _ pricing.RateSource = (*Source)(nil)

// New returns a source, or an error that lists every bad setting. It does not
// contact the node.
func New(config Config) (*Source, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	s := &Source{now: time.Now, assets: map[[2]string]quoted{}, maxGas: config.MaxGas}
	if config.Clock != nil {
		s.now = config.Clock.Now
	}
	n := node{jsonrpc.New(config.URL, config.HTTPClient, 0), config.ChainID}
	for _, a := range config.Assets {
		s.assets[keyOf(a.Code, a.Network)] = quoted{a, newFeed(n, a.Price)}
	}
	s.gasCoin = newFeed(n, config.GasCoin)
	s.gasPrice = &cache[decimal.Decimal]{read: func(ctx context.Context, _ time.Time) (decimal.Decimal, error) {
		return n.gasPrice(ctx, config.MinTipGwei)
	}}
	return s, nil
}

// Quote answers at once if the node was read within the last minute. Otherwise
// it waits for the node, for at most three seconds.
func (s *Source) Quote(ctx context.Context, request pricing.QuoteRequest) (pricing.Quote, error) {
	asset, ok := s.assets[keyOf(request.Asset.Code, request.Asset.Network)]
	if !ok {
		return pricing.Quote{}, fmt.Errorf("no feed is set for %q on %q", check.Tidy(request.Asset.Code), check.Tidy(request.Asset.Network))
	}
	// All the reads start before any is awaited, so that their waits overlap.
	now := s.now()
	awaitPrice, awaitGas := asset.feed.price(ctx, now), s.gas(ctx, now, asset.GasUnits)
	price, err := awaitPrice()
	if err != nil {
		return pricing.Quote{}, err
	}
	quote := pricing.Quote{Rate: decimal.NewFromInt(1), At: price.readAt}
	if !asset.AtPar {
		// A feed gives USD for one coin, and a rate is coins for one USD.
		quote.Rate, _ = quote.Rate.QuoRem(price.usd, ratePlaces)
	}
	if quote.Gas, err = awaitGas(); err != nil {
		return pricing.Quote{}, err
	}
	return quote, nil
}

// gas starts the reads that price one delivery, and returns a function that
// waits for the price in USD.
func (s *Source) gas(ctx context.Context, now time.Time, units uint64) func() (decimal.Decimal, error) {
	if units == 0 {
		return func() (decimal.Decimal, error) { return decimal.Zero, nil }
	}
	awaitCoin, awaitWei := s.gasCoin.price(ctx, now), s.gasPrice.get(ctx, now)
	return func() (decimal.Decimal, error) {
		coin, err := awaitCoin()
		if err != nil {
			return decimal.Zero, err
		}
		wei, err := awaitWei()
		if err != nil {
			return decimal.Zero, fmt.Errorf("the chain's fees: %w", err)
		}
		usd := wei.Mul(decimal.NewFromUint64(units)).Shift(-coinDecimals).Mul(coin.usd).RoundCeil(6)
		if usd.GreaterThan(s.maxGas) {
			return decimal.Zero, fmt.Errorf("gas costs %s USD, and MaxGas is %s", usd, s.maxGas)
		}
		return usd, nil
	}
}

// Run keeps the cache warm until ctx ends, so that no till waits for the node.
// It is optional, and always returns nil: the next Quote reports any failure.
func (s *Source) Run(ctx context.Context) error {
	ticker := time.NewTicker(refreshAfter)
	defer ticker.Stop()
	for {
		for _, a := range s.assets {
			_, _ = s.Quote(ctx, pricing.QuoteRequest{Asset: pricing.Asset{Code: a.Code, Network: a.Network}})
		}
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
}

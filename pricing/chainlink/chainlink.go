// Package chainlink quotes assets from Chainlink's AggregatorV3 price feeds, and
// prices gas from the chain's fees. Its [Source] is a [pricing.RateSource].
//
// Cash in another currency than dollars is priced through that currency's own
// feed against the dollar.
//
// A price that is stale, not positive or outside its band gives no quote. The
// source never falls back to an older price, or to a rate of 1.
package chainlink

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/pricing"
)

const (
	// ratePlaces is as fine as any token's base unit.
	ratePlaces = 18
	// coinDecimals is that of the coin that pays for gas, on every EVM chain.
	coinDecimals = 18
	// gasPlaces is finer than any currency's smallest unit.
	gasPlaces = 6
	// warmEvery is how often Run looks for a value that is due. Looking costs no request.
	warmEvery = 5 * time.Second
)

// Source quotes from a cache of what one node said. It is safe for concurrent use.
type Source struct {
	now        func() time.Time
	assets     map[[2]string]quoted
	currencies map[string]*feed
	gasCoin    *feed                   // nil if gas is free
	gasPrice   *cache[decimal.Decimal] // in wei
	maxGas     decimal.Decimal
}

type quoted struct {
	Asset
	feed *feed
}

var _ interface {
	pricing.RateSource
	pricing.Coverage
} = (*Source)(nil)

// New returns a source, or an error that lists every bad setting. It does not
// contact the node.
func New(config Config) (*Source, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	s := &Source{now: time.Now, assets: map[[2]string]quoted{}, currencies: map[string]*feed{}, maxGas: config.MaxGas}
	if config.Clock != nil {
		s.now = config.Clock.Now
	}
	n := node{jsonrpc.New(config.URL, config.HTTPClient, 0), config.ChainID}
	for _, a := range config.Assets {
		s.assets[keyOf(a.Code, a.Network)] = quoted{a, newFeed(n, a.Price, priceLifetime())}
	}
	for _, c := range config.Currencies {
		s.currencies[c.Code.String()] = newFeed(n, c.Price, priceLifetime())
	}
	if config.chargesGas() {
		s.gasCoin = newFeed(n, config.GasCoin, gasLifetime())
		s.gasPrice = &cache[decimal.Decimal]{lifetime: gasLifetime(), read: func(ctx context.Context, _ time.Time) (decimal.Decimal, error) {
			return n.gasPrice(ctx, config.MinTipGwei)
		}}
	}
	return s, nil
}

// Covers returns an error that names the missing feed, if the source cannot quote an
// asset in a currency. It asks no node.
func (s *Source) Covers(asset pricing.Asset, currency onramp.Currency) error {
	if _, ok := s.assets[keyOf(asset.Code, asset.Network)]; !ok {
		return fmt.Errorf("no feed is set for %q on %q", check.Tidy(asset.Code), check.Tidy(asset.Network))
	}
	if !currency.IsZero() && s.currencies[currency.String()] == nil {
		return fmt.Errorf("no feed is set for %q: add it to chainlink.Config.Currencies", check.Tidy(currency.String()))
	}
	return nil
}

// Quote answers at once if the node was read within the last minute. Otherwise
// it waits for the node, for at most three seconds. The quote is dated when the
// node was read, since [Feed.MaxAge] already bounds the age of each feed's answer.
func (s *Source) Quote(ctx context.Context, request pricing.QuoteRequest) (pricing.Quote, error) {
	if err := s.Covers(request.Asset, request.Currency); err != nil {
		return pricing.Quote{}, err
	}
	// All the reads start before any is awaited, so that their waits overlap.
	asset, now := s.assets[keyOf(request.Asset.Code, request.Asset.Network)], s.now()
	awaitCoin, awaitCash, awaitGas := asset.feed.price(ctx, now), s.cash(ctx, now, request.Currency), s.gas(ctx, now, asset.GasUnits)
	coin, coinErr := awaitCoin()
	cash, cashErr := awaitCash()
	gas, gasErr := awaitGas()
	if err := cmp.Or(coinErr, cashErr, gasErr); err != nil {
		return pricing.Quote{}, err
	}
	if asset.AtPar {
		coin.usd = decimal.NewFromInt(1)
	}
	// Each feed gives USD for one unit, and a rate is coins for one unit of cash.
	// The rate is rounded down and the gas up, so that no sale is at a loss.
	quote := pricing.Quote{Currency: request.Currency, At: coin.readAt}
	quote.Rate, _ = cash.usd.QuoRem(coin.usd, ratePlaces)
	quote.Gas = gas.DivRound(cash.usd, ratePlaces).RoundCeil(gasPlaces)
	return quote, nil
}

// cash is like feed.price for one unit of a currency.
func (s *Source) cash(ctx context.Context, now time.Time, currency onramp.Currency) func() (price, error) {
	if currency.IsZero() {
		return func() (price, error) { return price{usd: decimal.NewFromInt(1)}, nil }
	}
	return s.currencies[currency.String()].price(ctx, now)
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
		usd := wei.Mul(decimal.NewFromUint64(units)).Shift(-coinDecimals).Mul(coin.usd).RoundCeil(gasPlaces)
		if usd.GreaterThan(s.maxGas) {
			return decimal.Zero, safef("gas costs %s USD, and MaxGas is %s", usd, s.maxGas)
		}
		return usd, nil
	}
}

// Run keeps the cache warm until ctx ends, so that no till waits for the node.
// It is optional, and always returns nil: the next Quote reports any failure.
func (s *Source) Run(ctx context.Context) error {
	ticker := time.NewTicker(warmEvery)
	defer ticker.Stop()
	for {
		now := s.now()
		for _, a := range s.assets {
			a.feed.answer.warm(ctx, now)
		}
		for _, currency := range s.currencies {
			currency.answer.warm(ctx, now)
		}
		if s.gasCoin != nil {
			s.gasCoin.answer.warm(ctx, now)
			s.gasPrice.warm(ctx, now)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
	}
}

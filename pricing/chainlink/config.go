package chainlink

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/jsonrpc"
)

// Config sets up a [Source]. [USDCOnPolygon] fills in all of it but URL.
type Config struct {
	// URL is the node's http or https endpoint. No error ever quotes it.
	URL string
	// ChainID is the chain that the feeds are on, and whose fees price the gas.
	ChainID uint64
	// Assets are those that the source quotes.
	Assets []Asset
	// Currencies are those, besides dollars, that it quotes them in.
	Currencies []Currency

	// GasCoin is the feed of the coin that pays for gas, such as POL/USD. It is
	// required if any asset has GasUnits.
	GasCoin Feed
	// MinTipGwei is the least priority fee that the chain takes, for a chain whose
	// nodes suggest less.
	MinTipGwei decimal.Decimal
	// MaxGas is the most USD that one delivery may be charged for gas. While gas
	// costs more there is no quote. It is required if any asset has GasUnits.
	MaxGas decimal.Decimal

	// HTTPClient defaults to one on [http.DefaultTransport].
	HTTPClient *http.Client
	// Clock defaults to the system's. A price's age is measured by this clock,
	// since a node that is stuck looks fresh by its own.
	Clock onramp.Clock
}

// Asset says how to quote one of the pricer's assets.
type Asset struct {
	// Code and Network are those of the [pricing.Asset].
	Code, Network string
	// Price is the feed of the asset's price in USD, such as USDC/USD.
	Price Feed
	// AtPar quotes a stablecoin at exactly 1 while its price is inside the feed's
	// band. Outside the band there is no quote.
	AtPar bool
	// GasUnits is the gas that one delivery uses. With zero, gas is free.
	GasUnits uint64
}

// Currency says how to price cash in a currency other than dollars.
type Currency struct {
	Code onramp.Currency
	// Price is the feed of one unit's price in USD, such as MXN/USD. Such a feed
	// rests at weekends, so its MaxAge decides whether you sell at Friday's rate.
	Price Feed
}

// Feed is an AggregatorV3 contract that gives a price in USD. Every field is required.
type Feed struct {
	Address string
	// MaxAge is how old the feed's answer may be. Allow its heartbeat, and at
	// least two minutes more for the cache.
	MaxAge time.Duration
	// Min and Max are the band of prices that are believed, inclusive.
	Min, Max decimal.Decimal
}

// USDCOnPolygon returns the settings for "usdc" on "polygon". It quotes at par
// while USDC costs from 0.99 to 1.01, and charges for 100,000 gas, up to 1.00.
//
// Compare the two feed addresses with Chainlink's own table before going live.
func USDCOnPolygon() Config {
	const maxAge = 5 * time.Minute // both feeds have a heartbeat of 27 seconds
	return Config{
		ChainID: 137,
		Assets: []Asset{{
			Code: "usdc", Network: "polygon", AtPar: true, GasUnits: 100_000,
			Price: Feed{Address: "0xfE4A8cc5b5B2366C1B58Bea3858e81843581b2F7", MaxAge: maxAge, Min: decimal.New(99, -2), Max: decimal.New(101, -2)},
		}},
		GasCoin:    Feed{Address: "0xAB594600376Ec9fD91F8e885dADF0CE036862dE0", MaxAge: maxAge, Min: decimal.New(1, -3), Max: decimal.NewFromInt(100)},
		MinTipGwei: decimal.NewFromInt(25),
		MaxGas:     decimal.NewFromInt(1),
	}
}

func (c Config) check() error {
	faults := []error{
		jsonrpc.CheckURL("URL", c.URL),
		check.That(c.ChainID > 0, "ChainID", "is required"),
		check.That(len(c.Assets) > 0, "Assets", "must have at least one asset"),
		check.NotNegative("MinTipGwei", c.MinTipGwei),
		check.OptionalProvider("Clock", c.Clock),
	}
	for i, a := range c.Assets {
		param := fmt.Sprintf("Assets[%d]", i)
		repeated := slices.ContainsFunc(c.Assets[:i], func(b Asset) bool { return keyOf(a.Code, a.Network) == keyOf(b.Code, b.Network) })
		one := decimal.NewFromInt(1)
		feedErr := a.Price.check(param + ".Price")
		faults = append(faults, check.Required(param+".Code", a.Code), check.Required(param+".Network", a.Network), feedErr,
			check.That(!repeated, param, "repeats an earlier asset"),
			check.That(!a.AtPar || feedErr != nil || a.Price.believes(one), param+".AtPar", "needs a band that includes 1"))
	}
	for i, currency := range c.Currencies {
		param := fmt.Sprintf("Currencies[%d]", i)
		repeated := slices.ContainsFunc(c.Currencies[:i], func(earlier Currency) bool { return earlier.Code.Equal(currency.Code) })
		faults = append(faults, check.Currency(param+".Code", currency.Code), currency.Price.check(param+".Price"),
			check.That(!currency.Code.IsZero(), param+".Code", "must name a currency other than dollars"),
			check.That(!repeated, param, "repeats an earlier currency"))
	}
	if c.chargesGas() {
		faults = append(faults, c.GasCoin.check("GasCoin"), check.Positive("MaxGas", c.MaxGas))
	}
	return errors.Join(faults...)
}

func (c Config) chargesGas() bool {
	return slices.ContainsFunc(c.Assets, func(a Asset) bool { return a.GasUnits > 0 })
}

func (f Feed) check(param string) error {
	band := errors.Join(check.Number(param+".Min", f.Min), check.Number(param+".Max", f.Max))
	return errors.Join(
		check.That(eth.CheckAddress(f.Address) == nil, param+".Address", "must be a contract's address, with a valid checksum"),
		check.That(f.MaxAge > 0, param+".MaxAge", "is required"),
		band,
		check.That(f.Min.IsPositive(), param+".Min", "must be more than zero"),
		check.That(band != nil || f.Max.GreaterThan(f.Min), param+".Max", "must be more than Min"))
}

func (f Feed) believes(price decimal.Decimal) bool {
	return !price.LessThan(f.Min) && !price.GreaterThan(f.Max)
}

func keyOf(code, network string) [2]string { return [2]string{check.Fold(code), check.Fold(network)} }

package hotwallet

import (
	"cmp"
	"errors"
	"net/http"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/pricing"
)

// mostInFlight keeps the wallet's record, and the commit that settles all of its
// transfers at once, small.
const mostInFlight = 128

// Config sets up a [Wallet]. URL, Signer, Asset and Token are required. Give
// every process that shares the key the same settings.
type Config struct {
	// URL is the node's http or https endpoint. No error or log line quotes it.
	URL string
	// HTTPClient defaults to one on [http.DefaultTransport].
	HTTPClient *http.Client
	// Signer holds the key.
	Signer Signer
	// Resolver is optional. Without it, only blockchain addresses are paid.
	Resolver Resolver

	// Asset is the pricer's asset that the wallet delivers, and Token is the
	// address of its contract. The contract must report the asset's decimals.
	Asset pricing.Asset
	Token string
	// ChainID is the chain that the node must serve. With zero, the wallet keeps
	// to the chain that the node serves when it first answers.
	ChainID uint64
	// GasAsset names the chain's own coin in the books: "eth" by default.
	GasAsset string

	// Confirmations is how many blocks deep a transaction must be, counting its
	// own. It must also be at or below the node's finalized block.
	Confirmations int
	// MaxBlockAge refuses a node whose latest block is older than this, since a
	// lagging node could hide transfers that a restored backup has forgotten: a
	// minute by default. A development node that makes no blocks while idle needs more.
	MaxBlockAge time.Duration
	// PollInterval is how often a wallet with transfers in flight reads the chain:
	// 3 seconds by default, and at most 30. Any other reads it every 50 seconds.
	PollInterval time.Duration

	// MinTipGwei is the lowest priority fee to offer, whatever the node suggests.
	MinTipGwei decimal.Decimal
	// MaxFeeGwei is the ceiling on the price of one unit of gas: 500 by default.
	// While the chain asks for more, transfers wait.
	MaxFeeGwei decimal.Decimal
	// MaxInFlight bounds the transfers that are signed and not yet final: 16 by
	// default, and at most 128.
	MaxInFlight int
	// DailyCap bounds the tokens that are sent in any 24 hours. Zero means no cap.
	DailyCap decimal.Decimal
	// LowBalance raises [AlertLowToken] early, once fewer tokens than this are left.
	LowBalance decimal.Decimal
	// FirstNonce is for a key that was used before: the wallet takes no interest
	// in its transactions below this nonce. Never raise it to end a halt that
	// follows a restore, or the forgotten transfers are paid again.
	FirstNonce uint64

	// Successor retires this wallet's key. The wallet settles what it has in flight,
	// and hands every other delivery to the successor, which must be on the same
	// core and pay the same token.
	Successor *Wallet
}

// USDCOnPolygon returns the settings for native USDC on Polygon PoS. Add a URL
// and a Signer.
func USDCOnPolygon() Config {
	return Config{
		Asset:         pricing.USDCOnPolygon(),
		Token:         "0x3c499c542cEF5E3811e1192ce70d8cC03d5c3359",
		ChainID:       137,
		GasAsset:      "pol",
		Confirmations: 16,
		MinTipGwei:    decimal.NewFromInt(30), // the chain's minimum is 25, and nodes suggest less
		MaxFeeGwei:    decimal.NewFromInt(3000),
	}
}

func (c Config) withDefaults() Config {
	c.Asset.Code, c.Asset.Network = check.Fold(c.Asset.Code), check.Fold(c.Asset.Network)
	c.GasAsset = cmp.Or(check.Fold(c.GasAsset), "eth")
	c.MaxBlockAge = cmp.Or(c.MaxBlockAge, time.Minute)
	c.PollInterval = cmp.Or(c.PollInterval, 3*time.Second)
	c.MaxInFlight = cmp.Or(c.MaxInFlight, 16)
	if c.MaxFeeGwei.IsZero() {
		c.MaxFeeGwei = decimal.NewFromInt(500)
	}
	return c
}

func (c Config) check(core *kernel.Core) error {
	signer := check.Provider("Signer", c.Signer)
	if signer == nil {
		signer = checkAddress("Signer.Address", c.Signer.Address())
	}
	_, decimals := c.Asset.BaseUnits(decimal.Zero)
	fees := errors.Join(check.NotNegative("MinTipGwei", c.MinTipGwei), check.NotNegative("MaxFeeGwei", c.MaxFeeGwei))
	if fees == nil {
		fees = check.That(c.MinTipGwei.LessThan(c.MaxFeeGwei), "MinTipGwei", "must be below MaxFeeGwei")
	}
	return errors.Join(
		jsonrpc.CheckURL("URL", c.URL),
		signer,
		check.OptionalProvider("Resolver", c.Resolver),
		check.Required("Asset.Code", c.Asset.Code),
		check.Required("Asset.Network", c.Asset.Network),
		check.Under("Asset", decimals),
		checkAddress("Token", c.Token),
		check.Text("GasAsset", c.GasAsset),
		check.That(c.Confirmations >= 0, "Confirmations", "must not be negative"),
		check.Duration("MaxBlockAge", c.MaxBlockAge),
		check.That(c.PollInterval > 0 && c.PollInterval <= 30*time.Second, "PollInterval", "must be from 0 to 30 seconds"),
		fees,
		check.That(c.MaxInFlight > 0 && c.MaxInFlight <= mostInFlight, "MaxInFlight", "must be from 1 to 128"),
		check.NotNegative("DailyCap", c.DailyCap),
		check.NotNegative("LowBalance", c.LowBalance),
		check.That(c.Successor == nil || c.Successor.succeeds(c, core), "Successor", "must be a wallet of the same core, asset and token"),
	)
}

func (w *Wallet) succeeds(c Config, core *kernel.Core) bool {
	return w.node != nil && w.core == core && w.node.token == addressOf(c.Token) &&
		w.config.Asset.Code == c.Asset.Code && w.config.Asset.Network == c.Asset.Network
}

func checkAddress(param, address string) error {
	if err := eth.CheckAddress(address); err != nil {
		return check.Invalid(param, "%v", err)
	}
	return nil
}

// addressOf reads an address that has been checked.
func addressOf(text string) (address jsonrpc.Address) {
	_ = address.UnmarshalText([]byte(text))
	return address
}

// Package wallethost is a host whose purchases a hot wallet delivers, for tests.
// It charges no fees and by default sells at par, so a purchase delivers its cash amount.
package wallethost

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// Key is a private key that only tests use, and Sender is its address.
const (
	Key    = "4242424242424242424242424242424242424242424242424242424242424242"
	Sender = "0x17c5185167401ed00cf5f5b2fc97d9bbfdb7d025"
)

// Network is the host's one retail network.
const Network = "corner"

// Config is a host's settings. New fills in the customers, the signer and the asset.
type Config struct {
	Core   onramp.Config
	Wallet hotwallet.Config
	// Retired, if set, is the wallet of an earlier key.
	Retired  *hotwallet.Config
	Screener transaction.Screener
	// Policy has the till ask the wallet before it takes cash, as a real host's does.
	// Without it, purchases reach a wallet that would have declined them.
	Policy bool
	// Rate is how many tokens a dollar buys. The default is 1.
	Rate decimal.Decimal
}

// Host is one process.
type Host struct {
	Core            *onramp.Core
	Wallet, Retired *hotwallet.Wallet
	Transactions    *transaction.Service
	Till            *retail.Service
	Templates       *ordertemplate.Service
}

type everyone struct{}

func (everyone) Customer(context.Context, string) (onramp.Customer, error) {
	return onramp.Customer{KYC: onramp.KYCApproved}, nil
}

// deliverer is all of a wallet but its till policy.
type deliverer interface {
	transaction.Deliverer
	transaction.Finder
	transaction.Canceller
	transaction.Namer
}

func (c Config) deliverer(wallet *hotwallet.Wallet) deliverer {
	if c.Policy {
		return wallet
	}
	return struct{ deliverer }{wallet}
}

// New builds a host.
func New(config Config) (h *Host, err error) {
	h = &Host{}
	config.Core.Customers, config.Wallet.Asset = everyone{}, pricing.USDCOnPolygon()
	if config.Core.Logger == nil {
		config.Core.Logger = slog.New(slog.DiscardHandler)
	}
	if config.Wallet.Signer == nil {
		config.Wallet.Signer, _ = hotwallet.NewHexSigner(Key)
	}
	if config.Rate.IsZero() {
		config.Rate = decimal.NewFromInt(1)
	}
	pricer, pricerErr := pricing.New(pricing.Config{
		Assets: []pricing.Asset{config.Wallet.Asset}, Rates: pricing.FixedRates{"usdc": {Rate: config.Rate}},
	})
	if h.Core, err = onramp.New(config.Core); err != nil || pricerErr != nil {
		return nil, errors.Join(err, pricerErr)
	}
	if h.Wallet, err = hotwallet.New(h.Core, config.Wallet); err != nil {
		return nil, err
	}
	transactions := transaction.Config{Deliverer: config.deliverer(h.Wallet), Screener: config.Screener}
	if config.Retired != nil {
		old := *config.Retired
		old.Asset, old.Successor = config.Wallet.Asset, h.Wallet
		if old.Signer == nil {
			old.Signer, _ = hotwallet.NewHexSigner(Key)
		}
		if h.Retired, err = hotwallet.New(h.Core, old); err != nil {
			return nil, err
		}
		transactions.Routes = []transaction.Route{{Deliverer: config.deliverer(h.Retired), Retired: true}}
	}
	if h.Transactions, err = transaction.New(h.Core, transactions); err != nil {
		return nil, err
	}
	till := retail.Config{Pricer: pricer, Wallets: h.Wallet, Networks: []retail.Network{{
		Name: Network, Minimum: decimal.NewFromInt(1), Maximum: decimal.NewFromInt(5000), CodeLifetime: 72 * time.Hour,
	}}}
	if h.Till, err = retail.New(h.Core, till); err != nil {
		return nil, err
	}
	h.Templates, err = ordertemplate.New(h.Core, ordertemplate.Config{})
	return h, err
}

// Recipient is the address of purchase number n.
func Recipient(n int) string { return fmt.Sprintf("0xfeed%036x", n) }

// Amount is the cash of purchase number n: 100.00 and n cents.
func Amount(n int) decimal.Decimal { return decimal.New(int64(100_00+n), -2) }

// Destination is where purchase number n goes.
func Destination(n int) onramp.Destination {
	return onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{BlockchainAddress: Recipient(n)}}
}

// Order issues the code of purchase number n, and returns the till's message for it.
func (h *Host) Order(ctx context.Context, n int) (retail.DepositParams, error) {
	template, err := h.Templates.Create(ctx, ordertemplate.CreateParams{
		CustomerID: fmt.Sprint("customer-", n), RetailNetwork: Network, Amount: Amount(n), Destination: Destination(n),
	})
	return retail.DepositParams{Network: Network, Reference: fmt.Sprint("sale-", n), Code: template.Barcode, Amount: Amount(n)}, err
}

package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
)

const (
	payoutAsset = "usdc"
	// anyAge accepts every block, since the sandbox's clock can be moved.
	anyAge = 100 * 365 * 24 * time.Hour
)

// useHotWallet delivers USDC on whichever chain the node has. The other assets
// stay with the simulated deliverer.
func useHotWallet(core *onramp.Core, w *sandbox.Wiring, o options) (*hotwallet.Wallet, error) {
	signer, err := hotwallet.NewHexSigner(o.payoutKey)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", envPayoutKey, err)
	}
	wallet, err := hotwallet.New(core, hotwallet.Config{
		URL: o.payoutRPC, Token: o.payoutToken, Signer: signer, Asset: pricing.USDCOnPolygon(), PollInterval: time.Second,
		MaxBlockAge: anyAge,
	})
	if err != nil {
		return nil, fmt.Errorf("-payout-rpc or -payout-token: %w", err)
	}
	simulated, ok := w.Transactions.Deliverer.(deliverer)
	if !ok {
		return nil, errors.New("the simulated deliverer cannot look up and cancel")
	}
	both := payouts{wallet, simulated, w.Retail.Wallets}
	w.Transactions.Deliverer, w.Retail.Wallets = both, both
	w.Retail.Policies = append(w.Retail.Policies, wallet)
	return wallet, nil
}

type deliverer interface {
	transaction.Deliverer
	transaction.Finder
	transaction.Canceller
}

// payouts shares the deliveries between two deliverers, by asset.
type payouts struct {
	wallet    *hotwallet.Wallet
	simulated deliverer
	wallets   retail.Wallets
}

func (p payouts) CanReceive(ctx context.Context, customerID string, to onramp.Destination) (bool, error) {
	if to.Asset == payoutAsset {
		return p.wallet.CanReceive(ctx, customerID, to)
	}
	return p.wallets.CanReceive(ctx, customerID, to)
}

func (p payouts) Deliver(ctx context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	if d.Destination.Asset != payoutAsset {
		return p.simulated.Deliver(ctx, d)
	}
	return p.wallet.Deliver(ctx, d)
}

// FindDelivery asks both, as a key does not name its asset.
func (p payouts) FindDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	if result, err := p.simulated.FindDelivery(ctx, key); !errors.Is(err, onramp.ErrNotFound) {
		return result, err
	}
	return p.wallet.FindDelivery(ctx, key)
}

// CancelDelivery answers Failed only once both have promised never to send.
func (p payouts) CancelDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	if result, err := p.wallet.CancelDelivery(ctx, key); err != nil || result.Outcome != transaction.Failed {
		return result, err
	}
	return p.simulated.CancelDelivery(ctx, key)
}

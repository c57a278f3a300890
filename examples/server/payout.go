package main

import (
	"context"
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
	w.Transactions.Routes = append(w.Transactions.Routes, transaction.Route{Deliverer: wallet, Assets: []string{payoutAsset}})
	w.Retail.Wallets = wallets{wallet, w.Retail.Wallets}
	return wallet, nil
}

// wallets asks whichever of the two deliverers has the asset.
type wallets struct{ hot, simulated retail.Wallets }

func (w wallets) CanReceive(ctx context.Context, customerID string, to onramp.Destination) (bool, error) {
	if to.Asset == payoutAsset {
		return w.hot.CanReceive(ctx, customerID, to)
	}
	return w.simulated.CanReceive(ctx, customerID, to)
}

package hotwallet

import (
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

// Resolver turns the wallet ids and saved accounts that only the host knows into
// addresses.
type Resolver interface {
	// Resolve returns the address of the destination's wallet or external account.
	// It returns [onramp.ErrNotFound] if there is none, or if it is not this
	// customer's. It changes nothing, and may be called again after an error.
	Resolve(ctx context.Context, customerID string, destination onramp.Destination) (address string, err error)
}

// CanReceive reports whether the wallet can pay a destination. It makes the
// wallet a [retail.Wallets], which refuses unknown ids before a code is issued.
func (w *Wallet) CanReceive(ctx context.Context, customerID string, destination onramp.Destination) (bool, error) {
	if err := w.usable(ctx); err != nil {
		return false, err
	}
	_, fault, err := w.recipient(ctx, customerID, destination)
	return err == nil && fault == "", err
}

const noResolver = "The hot wallet has no Resolver, so it pays only blockchain addresses"

// recipient returns a destination's address, or says why it can never be paid.
func (w *Wallet) recipient(ctx context.Context, customerID string, d onramp.Destination) (to jsonrpc.Address, fault string, err error) {
	address := d.Wallet.BlockchainAddress
	switch {
	case !w.delivers(d):
		return to, "The hot wallet delivers only " + w.config.Asset.Code + " on " + w.config.Asset.Network, nil
	case address == "" && w.config.Resolver == nil:
		return to, noResolver, nil
	case address == "":
		known, err := write.Read(ctx, w.core, func(u *write.Unit) (*string, error) {
			return write.LookUp(u, "Resolver.Resolve", "", func(ctx context.Context) (string, error) {
				return w.config.Resolver.Resolve(ctx, customerID, d)
			})
		})
		if err != nil {
			return to, "", err
		}
		if known == nil {
			return to, "The destination is unknown to the host", nil
		}
		address = *known
	}
	if bad := errors.Join(eth.CheckAddress(address), eth.CheckRecipient(address)); bad != nil {
		fault = "The recipient's address " + bad.Error()
	} else if to = addressOf(address); to == w.node.token || to == w.node.sender {
		fault = "The recipient is the token's contract or the hot wallet itself"
	}
	return to, fault, nil
}

func (w *Wallet) delivers(d onramp.Destination) bool {
	return check.Fold(d.Asset) == w.config.Asset.Code && check.Fold(d.Network) == w.config.Asset.Network
}

// address begins a plan with the recipient, or with the failure of a delivery
// that can never be made.
func (w *Wallet) address(ctx context.Context, d transaction.Delivery) (plan, error) {
	to, fault, err := w.recipient(ctx, d.CustomerID, d.Destination)
	units, bad := w.config.Asset.BaseUnits(d.Amount)
	switch {
	case err != nil:
		return plan{}, err
	case fault == noResolver: // another process may have one, as during a deploy
		return plan{}, onramp.SafeError(fault)
	case fault == "" && (bad != nil || units.Sign() == 0 || units.BitLen() > 256):
		fault = "The token cannot represent the amount"
	}
	if fault != "" {
		return plan{failure: transaction.Failure{Code: failureUndeliverable, Message: fault}}, nil
	}
	return plan{to: to}, nil
}

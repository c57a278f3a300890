package sandbox

import (
	"cmp"
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/transaction"
)

func (p providers) Screen(ctx context.Context, t transaction.Transaction) (transaction.ScreeningResult, error) {
	if err := p.reach(ctx, ProviderScreener); err != nil {
		return transaction.ScreeningResult{}, err
	}
	customer, err := p.scriptOf(ctx, scriptFor(t.CustomerID, t.Destination.Wallet))
	if customer.Review {
		return transaction.ScreeningResult{Verdict: transaction.Hold, Reason: "The simulated screener holds this customer's transactions"}, err
	}
	return transaction.ScreeningResult{Verdict: transaction.Clear}, err
}

// scriptFor lets a customer whose id is a payee script that payee's payouts.
func scriptFor(customerID string, to onramp.Wallet) string {
	return cmp.Or(customerID, to.ID, to.BlockchainAddress)
}

func (p providers) Deliver(ctx context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	if err := p.reach(ctx, ProviderDeliverer); err != nil {
		return transaction.DeliveryResult{}, err
	}
	// The first instruction under a key is the one that is carried out.
	if _, err := save(ctx, p.World, at(kindSent, d.Key), func(sent *transaction.Sent, found bool) error {
		if !found {
			*sent = transaction.Sent{Asset: d.Destination.Asset, Network: d.Destination.Network, Amount: d.Amount}
		}
		return nil
	}); err != nil {
		return transaction.DeliveryResult{}, err
	}
	script := scriptFor(d.CustomerID, d.Destination.Wallet)
	result, err := p.settle(ctx, mover{ProviderDeliverer, kindDelivery, func(c Customer) Behavior { return c.Delivery }}, d.Key, script)
	return p.delivery(ctx, d.Key, result, err)
}

func (p providers) FindDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	if err := p.reach(ctx, ProviderDeliverer); err != nil {
		return transaction.DeliveryResult{}, err
	}
	result, _, err := load[outcome](ctx, p.World, kindDelivery, key)
	return p.delivery(ctx, key, result, err)
}

// CancelDelivery settles the key, unless a delivery already has.
func (p providers) CancelDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	if err := p.reach(ctx, ProviderDeliverer); err != nil {
		return transaction.DeliveryResult{}, err
	}
	result, _, err := p.settleOnce(ctx, at(kindDelivery, key), cancelled)
	return p.delivery(ctx, key, result, err)
}

// delivery turns a key's outcome into the deliverer's answer.
func (p providers) delivery(ctx context.Context, key string, o outcome, err error) (transaction.DeliveryResult, error) {
	failed := func(code transaction.FailureCode, message string) (transaction.DeliveryResult, error) {
		return transaction.DeliveryResult{Outcome: transaction.Failed, Failure: transaction.Failure{Code: code, Message: message}}, nil
	}
	switch {
	case err != nil:
		return transaction.DeliveryResult{}, err
	case o == refused:
		return failed("on_chain_revert", "The simulated delivery reverted")
	case o == cancelled:
		return failed(transaction.FailureCancelled, "The simulated delivery was cancelled")
	case o != done:
		return transaction.DeliveryResult{Outcome: transaction.Pending}, nil
	}
	sent, _, err := load[transaction.Sent](ctx, p.World, kindSent, key)
	if errors.Is(err, onramp.ErrNotFound) { // DeliverAnyway, for a key that Deliver never saw
		err = nil
	}
	return transaction.DeliveryResult{Outcome: transaction.Delivered, TxHash: hashOf(key), Sent: sent}, err
}

// DeliverAnyway has the deliverer send the crypto for a key that it had refused
// or cancelled, so that a test can meet a deliverer that contradicts itself.
func (w *World) DeliverAnyway(ctx context.Context, customerID, key string) error {
	if err := cmp.Or(check.Required("customerId", customerID), check.Required("key", key)); err != nil {
		return err
	}
	place := at(kindDelivery, key)
	place.Owner = customerID
	_, err := save(ctx, w, place, func(o *outcome, _ bool) error {
		*o = done
		return nil
	})
	return err
}

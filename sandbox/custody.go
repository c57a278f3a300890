package sandbox

import (
	"cmp"
	"context"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/transaction"
)

func (p providers) Screen(ctx context.Context, t transaction.Transaction) (transaction.ScreeningResult, error) {
	if err := p.reach(ctx, ProviderScreener); err != nil {
		return transaction.ScreeningResult{}, err
	}
	customer, err := p.scriptOf(ctx, t.CustomerID)
	if customer.Review {
		return transaction.ScreeningResult{Verdict: transaction.Hold, Reason: "The simulated screener holds this customer's transactions"}, err
	}
	return transaction.ScreeningResult{Verdict: transaction.Clear}, err
}

func (p providers) Deliver(ctx context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	result, err := p.settle(ctx, mover{ProviderDeliverer, kindDelivery, func(c Customer) Behavior { return c.Delivery }}, d.Key, d.CustomerID)
	return result.ofDelivery(d.Key), err
}

func (p providers) FindDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	if err := p.reach(ctx, ProviderDeliverer); err != nil {
		return transaction.DeliveryResult{}, err
	}
	result, _, err := load[outcome](ctx, p.World, kindDelivery, key)
	return result.ofDelivery(key), err
}

// CancelDelivery settles the key, unless a delivery already has.
func (p providers) CancelDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	if err := p.reach(ctx, ProviderDeliverer); err != nil {
		return transaction.DeliveryResult{}, err
	}
	result, _, err := p.settleOnce(ctx, at(kindDelivery, key), cancelled)
	return result.ofDelivery(key), err
}

func (o outcome) ofDelivery(key string) transaction.DeliveryResult {
	failed := func(code transaction.FailureCode, message string) transaction.DeliveryResult {
		return transaction.DeliveryResult{Outcome: transaction.Failed, Failure: transaction.Failure{Code: code, Message: message}}
	}
	switch o {
	case done:
		return transaction.DeliveryResult{Outcome: transaction.Delivered, TxHash: hashOf(key)}
	case refused:
		return failed("on_chain_revert", "The simulated delivery reverted")
	case cancelled:
		return failed("cancelled", "The simulated delivery was cancelled")
	}
	return transaction.DeliveryResult{Outcome: transaction.Pending}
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

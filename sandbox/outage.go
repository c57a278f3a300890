package sandbox

import (
	"context"
	"errors"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// Provider names one of the simulated providers, after its interface.
type Provider string

// The providers.
const (
	ProviderCustomers      Provider = "Customers"
	ProviderRateSource     Provider = "RateSource"
	ProviderLocationFinder Provider = "LocationFinder"
	ProviderWallets        Provider = "Wallets"
	ProviderScreener       Provider = "Screener"
	ProviderDeliverer      Provider = "Deliverer"
	ProviderInitiator      Provider = "Initiator"
	ProviderChain          Provider = "Chain"
	ProviderCoupons        Provider = "Coupons"
	ProviderIssuer         Provider = "Issuer"
	ProviderActivator      Provider = "Activator"
)

// SetDown makes every call to a provider fail without doing anything, or ends that.
func (w *World) SetDown(ctx context.Context, provider Provider, down bool) error {
	switch provider {
	case ProviderCustomers, ProviderRateSource, ProviderLocationFinder, ProviderWallets, ProviderScreener, ProviderDeliverer,
		ProviderInitiator, ProviderChain, ProviderCoupons, ProviderIssuer, ProviderActivator:
		return set(ctx, w, kindOutage, string(provider), down)
	}
	return check.Invalid("provider", "is not one of the sandbox's")
}

// reach fails if the provider is down.
func (p providers) reach(ctx context.Context, provider Provider) error {
	down, _, err := load[bool](ctx, p.World, kindOutage, string(provider))
	switch {
	case down:
		return fmt.Errorf("the simulated %s is down", provider)
	case errors.Is(err, onramp.ErrNotFound):
		return nil
	}
	return err
}

package sandbox

import (
	"context"
	"errors"
	"fmt"
	"slices"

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
	// ProviderScanner stops only the scan, like a node that gives receipts but no logs.
	ProviderScanner   Provider = "Scanner"
	ProviderCoupons   Provider = "Coupons"
	ProviderIssuer    Provider = "Issuer"
	ProviderActivator Provider = "Activator"
)

// Providers returns every provider that can be taken down.
func Providers() []Provider {
	return []Provider{
		ProviderCustomers, ProviderRateSource, ProviderLocationFinder, ProviderWallets, ProviderScreener, ProviderDeliverer,
		ProviderInitiator, ProviderChain, ProviderScanner, ProviderCoupons, ProviderIssuer, ProviderActivator,
	}
}

func (p Provider) check() error {
	return check.That(slices.Contains(Providers(), p), "provider", fmt.Sprintf("must be one of %v", Providers()))
}

// SetDown makes every call to a provider fail without doing anything, or ends that.
func (w *World) SetDown(ctx context.Context, provider Provider, down bool) error {
	if err := provider.check(); err != nil {
		return err
	}
	return set(ctx, w, kindOutage, string(provider), down)
}

// Down reports whether [World.SetDown] has taken a provider down.
func (w *World) Down(ctx context.Context, provider Provider) (bool, error) {
	if err := provider.check(); err != nil {
		return false, err
	}
	down, _, err := load[bool](ctx, w, kindOutage, string(provider))
	if errors.Is(err, onramp.ErrNotFound) {
		return false, nil
	}
	return down, err
}

// reach fails if the provider is down.
func (p providers) reach(ctx context.Context, provider Provider) error {
	down, err := p.Down(ctx, provider)
	if down {
		return onramp.SafeError("the simulated " + provider + " is down")
	}
	return err
}

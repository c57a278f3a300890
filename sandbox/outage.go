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
	Customers      Provider = "Customers"
	RateSource     Provider = "RateSource"
	LocationFinder Provider = "LocationFinder"
	Wallets        Provider = "Wallets"
	Screener       Provider = "Screener"
	Deliverer      Provider = "Deliverer"
	Initiator      Provider = "Initiator"
	Chain          Provider = "Chain"
	Coupons        Provider = "Coupons"
	Issuer         Provider = "Issuer"
	Activator      Provider = "Activator"
)

// SetDown makes every call to a provider fail without doing anything, or ends that.
func (w *World) SetDown(ctx context.Context, provider Provider, down bool) error {
	switch provider {
	case Customers, RateSource, LocationFinder, Wallets, Screener, Deliverer, Initiator, Chain, Coupons, Issuer, Activator:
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

package onramp

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/migrate"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/store"
)

// Clock tells the time. It must be safe for concurrent use.
type Clock interface {
	Now() time.Time
}

// Config sets up a [Core]. Only Store and Customers are required.
type Config struct {
	// Store is one of those under package store, or the host's own.
	Store store.Store
	// Customers is the host's directory.
	Customers Customers

	// Clock defaults to the system's.
	Clock Clock
	// Logger defaults to [slog.Default]. Lines carry ids, and the text of errors
	// that the store and the providers return, with every URL cut down to its host.
	Logger *slog.Logger
	// Observer is told of each commit, conflict, provider call and delivery. It
	// is called on the path that it measures, so it must be quick.
	Observer func(context.Context, Observation)
	// Propagator, if set, lets a trace go on from a request into the worker.
	Propagator Propagator
	// Rand draws ids and record versions, and is securely seeded by default. Set
	// it only to make a test repeatable, with another seed for each core.
	Rand rand.Source

	// ProviderTimeout is the deadline of each provider call: 20 seconds by default.
	ProviderTimeout time.Duration
	// IdempotencyLifetime is how long a key is remembered: 24 hours by default.
	IdempotencyLifetime time.Duration
	// PollInterval is how often Run looks for work that has come due, or that
	// another process committed: one second by default.
	PollInterval time.Duration
	// Concurrency bounds the records worked at once, for each sort of work and
	// for each subscriber: 32 by default.
	Concurrency int

	// OldProcessesStopped lets a store of the host's own be migrated: it is the
	// host's word that nothing else still writes the old format. The SQL stores
	// see to that themselves. See docs/runbooks/upgrade.md.
	OldProcessesStopped bool
}

// Core is the store, clock and worker that a host's services share. It is safe
// for concurrent use.
type Core kernel.Core

// New returns a core, or an error that lists every bad setting.
func New(config Config) (*Core, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	settings := kernel.Settings{
		Clock:           time.Now,
		Log:             kernel.SafeLogger(cmp.Or(config.Logger, slog.Default())),
		IDs:             ids.NewSource(config.Rand),
		Observer:        adaptObserver(config.Observer),
		Propagator:      config.Propagator,
		ProviderTimeout: cmp.Or(config.ProviderTimeout, 20*time.Second),
		ReceiptLifetime: cmp.Or(config.IdempotencyLifetime, 24*time.Hour),
		PollInterval:    cmp.Or(config.PollInterval, time.Second),
		Concurrency:     cmp.Or(config.Concurrency, 32),
	}
	if config.Clock != nil {
		settings.Clock = config.Clock.Now
	}
	gate := migrate.New(migrate.Config{
		Store: config.Store, Clock: settings.Clock, Log: settings.Log, IDs: settings.IDs, OldProcessesStopped: config.OldProcessesStopped,
	})
	settings.Store, settings.Gate = gate.Store(), gate
	core := kernel.New(settings)
	kernel.Provide(core, config.Customers)
	kernel.Provide(core, eventIn)
	return (*Core)(core), nil
}

func (c Config) check() error {
	var errs []error
	_, isFunc := c.Customers.(CustomersFunc) // a nil one serves a process that only sends webhooks
	for _, setting := range []struct {
		bad           bool
		name, message string
	}{
		{null.Is(c.Store), "Store", "is required"},
		{null.Is(c.Customers) && !isFunc, "Customers", "is required"},
		{c.Clock != nil && null.Is(c.Clock), "Clock", "holds a nil pointer: leave it unset"},
		{c.Propagator != nil && null.Is(c.Propagator), "Propagator", "holds a nil pointer: leave it unset"},
		{c.ProviderTimeout < 0, "ProviderTimeout", "must not be negative"},
		{c.IdempotencyLifetime < 0, "IdempotencyLifetime", "must not be negative"},
		{c.PollInterval < 0, "PollInterval", "must not be negative"},
		{c.Concurrency < 0, "Concurrency", "must not be negative"},
	} {
		if setting.bad {
			errs = append(errs, invalid(setting.name, setting.message))
		}
	}
	return errors.Join(errs...)
}

func (c *Core) inside(ctx context.Context) (*kernel.Core, error) {
	core := (*kernel.Core)(c)
	if !core.Built() {
		return nil, invalid("core", "must come from onramp.New")
	}
	if ctx == nil {
		return nil, invalid("ctx", "is required")
	}
	return core, nil
}

// Ready returns nil if the core can serve calls, and is meant for a readiness
// check. Otherwise it returns [ErrUnavailable]: the store is down, is newer than
// this build, or is still being migrated. Its answer may be a second old.
func (c *Core) Ready(ctx context.Context) error {
	core, err := c.inside(ctx)
	if err != nil {
		return err
	}
	if err := core.Ready(ctx); err != nil {
		return unavailable(err)
	}
	return nil
}

// Now returns the time by the core's clock, in UTC.
func (c *Core) Now() time.Time {
	if core := (*kernel.Core)(c); core.Built() {
		return core.Now()
	}
	return time.Now().UTC()
}

// WithTx returns a context in which the library reads and writes inside the
// host's own database transaction, so that both commit or roll back together.
// The SQL stores make tx from a transaction on their database, as in
// WithTx(ctx, st.Tx(tx)). The context is of no use once that transaction has ended.
//
// The outcome of a call is provisional until the host commits. So no provider
// is asked to move money in it: that is left for the worker, and creating a
// card is refused. Providers get a context without the transaction.
func WithTx(ctx context.Context, tx store.Tx) context.Context {
	if ctx == nil {
		return nil // which every call refuses by name
	}
	return kernel.WithTx(ctx, tx)
}

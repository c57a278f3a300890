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

// Run does the work of the services built on this core: it expires codes,
// delivers crypto, retries providers, sends events and prunes what is old. Work
// committed through this core starts at once; the rest is found by polling.
//
// Run outlives a store that is down and a provider that hangs or panics. When
// ctx ends it cancels its provider calls, records their outcomes and returns
// nil. Any number of processes may run on one store, but a core runs only once
// at a time. Services may be added while it runs.
func (c *Core) Run(ctx context.Context) error {
	core, err := c.inside(ctx)
	if err != nil {
		return err
	}
	if !core.Run(ctx) {
		return invalid("core", "is already running")
	}
	return nil
}

// RunDue does the work that is due now, and any that follows from it, and
// returns. It is for cron jobs and tests, and may be used beside [Core.Run], in
// which case it also waits for the work that Run has in hand.
//
// A provider's failure is not an error here, as its retry has been scheduled.
// A record that could not be worked at all is, and does not stop the others.
func (c *Core) RunDue(ctx context.Context) error {
	core, err := c.inside(ctx)
	if err != nil {
		return err
	}
	if err := core.RunDue(ctx); err != nil {
		return unavailable(err)
	}
	return nil
}

// OverdueWork is the record of one kind that has waited longest for a worker.
type OverdueWork struct {
	// Kind is a [ResourceType], or a kind of record that serves one, such as
	// "event", "outbox" (webhooks not yet tried), "delivery" (one that is tried again),
	// "receipt" or "code". More may be added.
	Kind string
	ID   string
	Due  time.Time
	// Late is how long ago the work came due.
	Late time.Duration
}

// Overdue returns the oldest waiting work of every kind, oldest first, whether
// or not this process works that kind. A Late that keeps growing means that no
// running process has the service, or that the record is stuck. Events count
// only while the store has a subscriber.
func (c *Core) Overdue(ctx context.Context) ([]OverdueWork, error) {
	core, err := c.inside(ctx)
	if err != nil {
		return nil, err
	}
	now := core.Now()
	items, err := core.Overdue(ctx, now, 1)
	if err != nil {
		return nil, unavailable(err)
	}
	var overdue []OverdueWork
	for _, item := range items {
		overdue = append(overdue, OverdueWork{Kind: item.Kind, ID: item.ID, Due: item.Since, Late: now.Sub(item.Since)})
	}
	return overdue, nil
}

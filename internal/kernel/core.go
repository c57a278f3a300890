// Package kernel is what an onramp.Core is inside: the store, the clock, the
// services that registered, and the worker.
package kernel

import (
	"context"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
)

// Settings are a core's configuration, checked and with defaults filled in.
type Settings struct {
	Store           store.Store // behind Gate
	Gate            Gate
	Clock           func() time.Time
	Log             *slog.Logger
	IDs             *ids.Source
	Observer        func(context.Context, Observation)
	Propagator      Propagator // optional
	ProviderTimeout time.Duration
	ReceiptLifetime time.Duration
	PollInterval    time.Duration
	Concurrency     int
}

// Core is shared by all the services of one host. Its fields are unexported
// because onramp.Core is this same struct under another name.
type Core struct {
	settings Settings
	registry registry
	worker   *worker
	noted    noted
	epoch    atomic.Int64 // of the caches
}

// New returns a core on which nothing is registered yet.
func New(settings Settings) *Core {
	if settings.Gate == nil {
		settings.Gate = ungated{}
	}
	c := &Core{settings: settings}
	c.worker = &worker{core: c, wake: make(chan struct{}, 1), refreshed: make(chan struct{}, 1)}
	return c
}

// Built reports whether c came from New, and is not nil or a zero value.
func (c *Core) Built() bool { return c != nil && c.worker != nil }

// Now is the time in UTC, cut to the millisecond so that it survives an id and
// every store unchanged.
func (c *Core) Now() time.Time { return c.settings.Clock().UTC().Truncate(time.Millisecond) }

// Log is the host's logger.
func (c *Core) Log() *slog.Logger { return c.settings.Log }

// IDs is the source of ids and versions.
func (c *Core) IDs() *ids.Source { return c.settings.IDs }

// ProviderTimeout is the deadline of one provider call.
func (c *Core) ProviderTimeout() time.Duration { return c.settings.ProviderTimeout }

// PollInterval is how often Run looks for due work.
func (c *Core) PollInterval() time.Duration { return c.settings.PollInterval }

// Concurrency is the most records that a lane works at once.
func (c *Core) Concurrency() int { return c.settings.Concurrency }

// ReceiptLifetime is how long an idempotency key is remembered.
func (c *Core) ReceiptLifetime() time.Duration { return c.settings.ReceiptLifetime }

// CommitTimeout is the time allowed for recording what a provider answered.
const CommitTimeout = 10 * time.Second

// Lease is how long a record is left to whoever is calling a provider for it.
func (c *Core) Lease() time.Duration { return c.settings.ProviderTimeout + CommitTimeout }

// Store returns the host's transaction if ctx carries one, or else the store.
func (c *Core) Store(ctx context.Context) store.Store {
	if tx := txOf(ctx); tx != nil {
		return c.settings.Gate.Join(tx)
	}
	return c.settings.Store
}

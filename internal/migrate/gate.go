package migrate

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// trustFor is how long a process acts on the store's format before it reads that
// again. A later release's migration must raise the format, and wait this long.
const trustFor = time.Second

// Config is what a gate needs of its core.
type Config struct {
	Store store.Store
	Clock func() time.Time
	Log   *slog.Logger
	IDs   *ids.Source
	// OldProcessesStopped is the host's word, in place of a fence.
	OldProcessesStopped bool
}

// Gate stands between a core and its store. It refuses every call while the store
// is newer than this build or its open work is not migrated, and then lets only
// today's format through.
type Gate struct {
	config    Config
	steps     []Step
	byKind    map[string][]Step
	batchSize int

	known    atomic.Pointer[sighting]
	working  sync.Mutex
	reported time.Time // guarded by working
}

type sighting struct {
	stage stage
	at    time.Time
}

// New returns a gate. It does not touch the store.
func New(config Config) *Gate { return newGate(config, steps()) }

func newGate(config Config, steps []Step) *Gate {
	g := &Gate{config: config, steps: steps, byKind: map[string][]Step{}, batchSize: batchSize}
	for _, step := range steps {
		g.byKind[step.Kind] = append(g.byKind[step.Kind], step)
	}
	return g
}

// Store returns the core's store, behind the gate.
func (g *Gate) Store() store.Store { return guarded{g, g.config.Store, false} }

// Join returns a host's transaction, behind the gate.
func (g *Gate) Join(tx store.Store) store.Store { return guarded{g, tx, true} }

// Ready returns nil if calls are served.
func (g *Gate) Ready(ctx context.Context) error {
	_, err := guarded{g, g.config.Store, false}.enter(ctx)
	return err
}

func (g *Gate) begin(ctx context.Context, st store.Store) *Tx {
	return &Tx{
		Now: g.config.Clock().UTC().Truncate(time.Millisecond),
		ctx: ctx, store: st, ids: g.config.IDs, steps: g.byKind, seen: map[store.Key]*Record{},
	}
}

func (g *Gate) remember(s stage) { g.known.Store(&sighting{s, g.config.Clock()}) }

// stage returns the store's stage, and stamps a new store with today's format.
func (g *Gate) stage(ctx context.Context, st store.Store, joined bool) (stage, error) {
	if known := g.known.Load(); known != nil && g.config.Clock().Sub(known.at).Abs() < trustFor {
		return known.stage, nil
	}
	tx := g.begin(ctx, st)
	p, err := g.load(tx)
	if err != nil {
		return "", err
	}
	if p.Stage == stageDone && !joined && tx.Read(kernel.KindFormat, progressID) == nil {
		_ = p.save(tx) // a store that cannot be written can still be read, and the next look tries again
	}
	if p.Stage != stageOpen {
		g.remember(p.Stage)
	}
	return p.Stage, nil
}

// guarded is a store behind a gate.
type guarded struct {
	gate  *Gate
	inner store.Store
	// joined means that inner is a host's transaction, which is no place for batches.
	joined bool
}

func (s guarded) Bare() store.Store { return s.inner }

func (s guarded) enter(ctx context.Context) (stage, error) {
	now, err := s.gate.stage(ctx, s.inner, s.joined)
	if now == stageOpen && !s.joined {
		now, err = s.gate.work(ctx, stageOpen, callersShare)
	}
	if err == nil && now == stageOpen {
		err = kernel.ErrMigrating
	}
	return now, err
}

func (s guarded) Get(ctx context.Context, key store.Key) (store.Record, error) {
	now, err := s.enter(ctx)
	for conflicts := 0; err == nil; {
		var record store.Record
		if record, err = s.inner.Get(ctx, key); err != nil || now == stageDone {
			return record, err
		}
		var again bool
		if again, err = s.upgrade(ctx, &conflicts, record); !again {
			return record, nil
		}
	}
	return store.Record{}, err
}

func (s guarded) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	now, err := s.enter(ctx)
	for conflicts := 0; err == nil; {
		var records []store.Record
		if records, err = s.inner.List(ctx, query); err != nil || now == stageDone {
			return records, err
		}
		var again bool
		if again, err = s.upgrade(ctx, &conflicts, records...); !again {
			return records, nil
		}
	}
	return nil, err
}

func (s guarded) Commit(ctx context.Context, writes []store.Write) error {
	if _, err := s.enter(ctx); err != nil {
		return err
	}
	return s.inner.Commit(ctx, writes)
}

// maxConflicts ends a read in a host's transaction whose snapshot is older than an upgrade.
const maxConflicts = 64

// upgrade commits a batch of the old records among those just read, and reports
// whether there were any, in which case the read must be made again.
func (s guarded) upgrade(ctx context.Context, conflicts *int, records ...store.Record) (again bool, err error) {
	if !slices.ContainsFunc(records, func(r store.Record) bool { return !kernel.IsCurrent(r) }) {
		return false, nil
	}
	tx := s.gate.begin(ctx, s.inner)
	for _, stored := range records {
		if r := tx.meet(stored); r.Old() && !s.gate.stray(r) && !tx.full() {
			tx.upgrade(r)
		}
	}
	switch err := tx.commit(); {
	case errors.Is(err, store.ErrConflict):
		if *conflicts++; *conflicts == maxConflicts {
			return true, fmt.Errorf("migrating %s records: they kept changing", records[0].Kind)
		}
	case err != nil:
		return true, fmt.Errorf("migrating %s records: %w", records[0].Kind, err)
	}
	return len(tx.edited) > 0, nil
}

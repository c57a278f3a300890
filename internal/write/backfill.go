package write

import (
	"context"
	"slices"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// backfillBatch is how many records one commit of a backfill visits.
const backfillBatch = 50

// Progress is how far a backfill has come. It walks from the newest id down.
type Progress struct {
	Name      string    `json:"name"`
	Cursor    string    `json:"cursor,omitempty"`
	StartedAt time.Time `json:"startedAt"`
	// FinishedAt is zero while the walk is under way.
	FinishedAt time.Time `json:"finishedAt,omitzero"`
}

// Place keeps a backfill due until it has finished.
func (p *Progress) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindBackfill, ID: p.Name}
	if p.FinishedAt.IsZero() {
		place.Due = p.StartedAt
	}
	return place
}

type backfill struct {
	name string
	// step visits the batch below a cursor, and returns the next cursor or "".
	step func(u *Unit, cursor string) (string, error)
}

// Backfill has the worker call visit for every stored record of type T: once
// for each store, and again after CatchUp. It resumes after a crash, and visit
// must do no harm when it is repeated. The name is stored, and is the id of its
// Progress.
func Backfill[T any, P RowOf[T]](core *kernel.Core, name string, visit func(*Unit, P) error) {
	kernel.Register(core, backfill{name, func(u *Unit, cursor string) (string, error) {
		rows, last, err := Scan[T, P](u, store.Query{Before: cursor, Limit: backfillBatch})
		for _, row := range rows {
			if err := visit(u, row); err != nil {
				return "", err
			}
		}
		return last, err
	}})
	if !kernel.First(core, Progress{}) {
		return
	}
	var started atomic.Int64
	kernel.Register(core, kernel.Chore(func(ctx context.Context) error {
		backfills := kernel.Registered[backfill](core)
		if started.Load() == int64(len(backfills)) {
			return nil
		}
		err := startMissing(ctx, core, backfills)
		if err == nil {
			started.Store(int64(len(backfills)))
		}
		return err
	}))
	lane := kernel.Lane{Declines: func(r store.Record) bool { return findBackfill(core, r.ID) == nil }}
	Work[Progress](core, lane, func(ctx context.Context, job *Job[*Progress]) error {
		return job.Update(ctx, "backfill", func(u *Unit, p *Progress) error {
			if !p.FinishedAt.IsZero() {
				return nil
			}
			return findBackfill(core, p.Name).advance(u, p)
		})
	})
}

func findBackfill(core *kernel.Core, name string) *backfill {
	backfills := kernel.Registered[backfill](core)
	if i := slices.IndexFunc(backfills, func(b backfill) bool { return b.name == name }); i >= 0 {
		return &backfills[i]
	}
	return nil
}

func (b *backfill) advance(u *Unit, p *Progress) (err error) {
	if p.Cursor, err = b.step(u, p.Cursor); p.Cursor == "" {
		p.FinishedAt = u.Now
	}
	u.Put(p)
	return err
}

// startMissing starts the backfills that no process has started on this store.
func startMissing(ctx context.Context, core *kernel.Core, backfills []backfill) error {
	_, err := Update(ctx, core, "backfill", func(u *Unit) (struct{}, error) {
		known, _, err := Scan[Progress](u, store.Query{Limit: 1000})
		for _, b := range backfills {
			if !slices.ContainsFunc(known, func(p *Progress) bool { return p.Name == b.name }) {
				u.Put(&Progress{Name: b.name, StartedAt: u.Now})
			}
		}
		return struct{}{}, err
	})
	return err
}

// CatchUp starts every backfill of this process from the beginning.
func CatchUp(u *Unit) error {
	if _, _, err := Scan[Progress](u, store.Query{Limit: 1000}); err != nil {
		return err
	}
	for _, b := range kernel.Registered[backfill](u.core) {
		u.Put(&Progress{Name: b.name, StartedAt: u.Now})
	}
	return nil
}

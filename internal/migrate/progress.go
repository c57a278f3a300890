package migrate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// The records of kernel.KindFormat.
const (
	// progressID is the record whose format is the whole store's.
	progressID = "store"
	// fenceID is left by the SQL migration that locks earlier releases out.
	fenceID = "fence"
)

type stage string

const (
	stageOpen    stage = "open"
	stageHistory stage = "history"
	stageDone    stage = "done"
)

// progress is how far the migration has come.
type progress struct {
	Stage stage `json:"stage"`
	// Walk counts the stage's finished walks, and Cursor is the last id of the next.
	Walk   int    `json:"walk,omitempty"`
	Cursor string `json:"cursor,omitempty"`
	// Written counts the records that the batches have written.
	Written int `json:"written,omitempty"`
}

var errUnfenced = errors.New("the store holds data of an earlier release, and cannot lock that release out: " +
	"stop all its processes, take a backup, and then set onramp.Config.OldProcessesStopped")

// load reads the progress into a batch. If none is stored, it says where to begin.
func (g *Gate) load(tx *Tx) (progress, error) {
	if r := tx.Read(kernel.KindFormat, progressID); r != nil {
		p := Field[progress](r, "")
		switch {
		case r.Format > kernel.Format:
			return p, fmt.Errorf("the store has format %d, newer than this build's %d: upgrade the library", r.Format, kernel.Format)
		case !slices.Contains([]stage{stageOpen, stageHistory, stageDone}, p.Stage):
			return p, fmt.Errorf("the record %s %s, which names the store's format, is damaged", r.Kind, r.ID)
		}
		return p, nil
	}
	old, err := holdsOldData(tx.ctx, tx.store)
	switch {
	case cmp.Or(tx.err, err) != nil:
		return progress{}, cmp.Or(tx.err, err)
	case !old:
		return progress{Stage: stageDone}, nil
	case !g.config.OldProcessesStopped && tx.Read(kernel.KindFormat, fenceID) == nil:
		return progress{}, cmp.Or(tx.err, errUnfenced)
	}
	return progress{Stage: stageOpen}, nil
}

// holdsOldData looks at the newest record of each kind.
func holdsOldData(ctx context.Context, st store.Store) (bool, error) {
	for _, kind := range oldKinds() {
		newest, err := st.List(ctx, store.Query{Kind: kind, Limit: 1})
		if err != nil || len(newest) > 0 && parse(newest[0]).Old() {
			return true, err
		}
	}
	return false, nil
}

// save commits a batch with its progress. Of two instances that have done the same
// batch, only one can.
func (p progress) save(tx *Tx) error {
	r, _ := tx.Ensure(kernel.KindFormat, progressID)
	r.Set("", p)
	return tx.commit()
}

// walks returns what a stage goes through, in order.
func (g *Gate) walks(s stage) (walks []Step) {
	if s == stageOpen {
		return slices.DeleteFunc(slices.Clone(g.steps), func(step Step) bool { return step.Open.empty() })
	}
	for _, kind := range oldKinds() {
		walks = append(walks, Step{Kind: kind, Open: Selection{All: true, Where: func(r *Record) bool { return !g.stray(r) }}})
	}
	return walks
}

// stray reports whether the open stage would have taken an old record. If that
// stage is over, the record was written after it, by a process that should have
// stopped. It is left as it is, so that reading it is an error.
func (g *Gate) stray(r *Record) bool {
	return slices.ContainsFunc(g.byKind[r.Kind], func(step Step) bool { return step.Open.picks(r) })
}

// batchSize is how many records one batch reads.
const batchSize = 400

// advance does the next batch of a stage, and returns the progress after it.
func (g *Gate) advance(tx *Tx, p progress) (progress, error) {
	walks := g.walks(p.Stage)
	for left := g.batchSize; p.Walk < len(walks) && left > 0 && !tx.full(); {
		walk := walks[p.Walk]
		query := walk.Open.query(walk.Kind)
		query.Before, query.Limit = p.Cursor, left
		page, err := tx.store.List(tx.ctx, query)
		if err != nil {
			return p, err
		}
		for ; len(page) > 0 && !tx.full(); page, left = page[1:], left-1 {
			if p.Cursor = page[0].ID; kernel.IsCurrent(page[0]) {
				continue
			}
			if r := tx.meet(page[0]); r.Old() && walk.Open.picks(r) {
				tx.upgrade(r)
			} else if r.damaged() && walk.Damaged != nil {
				walk.Damaged(tx, r)
			}
		}
		if len(page) == 0 && left > 0 {
			p.Walk, p.Cursor = p.Walk+1, ""
		}
	}
	switch p.Written += len(tx.edited); {
	case p.Walk < len(walks):
	case p.Stage == stageOpen:
		p.Stage, p.Walk = stageHistory, 0
	default:
		p.Stage, p.Walk = stageDone, 0
	}
	return p, p.save(tx)
}

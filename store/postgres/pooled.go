package postgres

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/onramp/onramp/internal/batch"
	"github.com/onramp/onramp/store"
)

// pooled is the way to the records outside a host's transaction, where
// concurrent calls can share a round trip.
type pooled struct {
	direct
	// alone is the patience of a commit that shares its transaction with none.
	alone   patience
	gets    batch.Batcher[store.Key, store.Record]
	commits batch.Batcher[[]store.Write, verdict]
	// lent guards the callers' data while a batch copies it.
	lent sync.RWMutex
	// spare holds *columns, which would otherwise be a tenth of a purchase's garbage.
	spare sync.Pool
}

// verdict is what became of one commit of a batch.
type verdict int

const (
	applied verdict = iota + 1
	conflicted
	// undecided means that nothing was written, perhaps for another commit's sake.
	undecided
)

func newPooled(d direct, alone patience) *pooled {
	const most, gather = 32, 5 * time.Millisecond
	p := &pooled{direct: d, alone: alone}
	p.spare.New = func() any { return new(columns) }
	p.gets.Send, p.gets.Most, p.gets.Patience = d.getEach, most, gather
	p.commits.Send, p.commits.Most, p.commits.Patience = p.applyTogether, most, gather
	return p
}

// newBackground returns the worker's way to the records. It takes at most half
// the pool, and gives up a row that a host's transaction has locked, so a caller
// at a till always finds a connection. The worker tries that row again later.
//
// Nobody stands waiting for the worker, so under load its commits gather for longer.
func newBackground(db pool, sql *statements) *pooled {
	const unlimited, rest = 32, 15 * time.Millisecond
	p := newPooled(direct{limit(db, max(1, cmp.Or(db.size(), unlimited)/2)), sql}, yielding)
	p.commits.Rest, p.commits.Patience = rest, 3*rest
	return p
}

func (p *pooled) get(ctx context.Context, key store.Key) (store.Record, error) {
	return p.gets.Do(ctx, key)
}

func (p *pooled) apply(ctx context.Context, writes []store.Write) (bool, error) {
	v, err := p.commits.Do(ctx, writes)
	if v == undecided {
		return p.send(ctx, p.alone, writes)
	}
	if err != nil { // the commit may yet be sent, and its caller is about to have its buffers back
		p.lent.Lock()
		defer p.lent.Unlock()
		for i := range writes {
			writes[i].Data = bytes.Clone(writes[i].Data)
		}
	}
	return v == applied, err
}

// applyTogether merges commits into one, in the same key order as any other, so
// that it cannot deadlock either. They all land, or none does.
func (p *pooled) applyTogether(ctx context.Context, commits [][]store.Write) ([]verdict, error) {
	if len(commits) == 1 {
		ok, err := p.send(ctx, p.alone, commits[0])
		if ok {
			return []verdict{applied}, nil
		}
		return []verdict{conflicted}, err
	}
	ok, err := p.send(ctx, yielding, commits...)
	switch {
	case err != nil:
		return nil, err // it may have landed, so none of them is sent again
	case ok:
		return slices.Repeat([]verdict{applied}, len(commits)), nil
	}
	return slices.Repeat([]verdict{undecided}, len(commits)), nil
}

// send runs one transaction, and reports whether it landed.
func (p *pooled) send(ctx context.Context, wait patience, commits ...[]store.Write) (bool, error) {
	c, _ := p.spare.Get().(*columns)
	defer p.spare.Put(c)
	p.lent.RLock()
	args := c.fill(wait, commits...)
	p.lent.RUnlock()
	ok, err := landed(valueOf[pgtype.Bool](ctx, p.db, statement{sql: p.sql.commit, args: args, durable: true}))
	switch {
	case lostRace(err):
		return false, nil
	case ok && err == nil:
		// A driver may pass an ended context on as a cancel request, and the
		// server then reports success without waiting for its standby.
		err = ctx.Err()
	}
	return ok && err == nil, err
}

// lostRace reports whether the server said that it rolled a transaction back in
// favour of another: a serialization failure or a deadlock.
func lostRace(err error) bool {
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && (e.Code == "40001" || e.Code == "40P01")
}

package main

import (
	"context"
	"slices"
	"sync"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/store"
)

// recorder keeps the commits that land.
type recorder struct {
	store.Store
	mu      sync.Mutex
	commits [][]store.Write
}

func (r *recorder) Commit(ctx context.Context, writes []store.Write) error {
	r.mu.Lock() // its place is taken first: a commit that follows from it may return sooner
	place := len(r.commits)
	r.commits = append(r.commits, nil)
	r.mu.Unlock()
	err := r.Store.Commit(ctx, writes)
	if err == nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.commits[place] = slices.Clone(writes)
	}
	return err
}

// record returns the commits of n production purchases in a new schema.
func (l *lab) record(ctx context.Context, schema string, n int) ([][]store.Write, error) {
	st, err := l.store(ctx, schema)
	if err != nil {
		return nil, err
	}
	r := &recorder{Store: st}
	s, err := shop.New(r, true)
	if err != nil {
		return nil, err
	}
	_, err = newFleet(s).purchases(ctx, callers, n)
	return r.commits, err
}

func due(r store.Record) pgtype.Timestamptz {
	return pgtype.Timestamptz{Time: r.Due, Valid: !r.Due.IsZero()}
}

type batcher interface {
	SendBatch(context.Context, *pgx.Batch) pgx.BatchResults
}

// send makes writes as plainly as pgx can: prepared statements in one round trip,
// with all the inserts as one statement. The prefix goes before each id and owner.
func send(ctx context.Context, db batcher, schema, prefix string, writes []store.Write) error {
	var (
		batch                        pgx.Batch
		kinds, ids, owners, statuses []string
		versions                     []int64
		dues                         []pgtype.Timestamptz
		datas                        [][]byte
	)
	table := schema + ".onramp_records"
	insert := batch.Queue("INSERT INTO " + table + " (kind, id, revision, owner, status, due, data) " +
		"SELECT * FROM unnest($1::text[], $2::text[], $3::bigint[], $4::text[], $5::text[], $6::timestamptz[], $7::bytea[])")
	for _, w := range writes {
		if w.ID = prefix + w.ID; w.Owner != "" {
			w.Owner = prefix + w.Owner
		}
		switch {
		case w.Delete:
			batch.Queue("DELETE FROM "+table+" WHERE kind = $1 AND id = $2", w.Kind, w.ID)
		case w.Prev != 0:
			batch.Queue("UPDATE "+table+" SET revision = $3, owner = $4, status = $5, due = $6, data = $7 WHERE kind = $1 AND id = $2",
				w.Kind, w.ID, w.Version, w.Owner, w.Status, due(w.Record), w.Data)
		default:
			kinds, ids, owners, statuses = append(kinds, w.Kind), append(ids, w.ID), append(owners, w.Owner), append(statuses, w.Status)
			versions, dues, datas = append(versions, w.Version), append(dues, due(w.Record)), append(datas, w.Data)
		}
	}
	insert.Arguments = []any{kinds, ids, versions, owners, statuses, dues, datas}
	return db.SendBatch(ctx, &batch).Close()
}

// verifyRows checks that a side which stores rows by itself has completed n purchases.
func (l *lab) verifyRows(ctx context.Context, schema string, n int) error {
	completed, err := l.number(ctx, "SELECT count(*) FROM "+schema+".onramp_records WHERE kind = 'transaction' AND status = 'completed'")
	if err != nil {
		return err
	}
	return expect("completed transactions", completed, n)
}

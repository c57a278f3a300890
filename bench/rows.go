package main

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// script is the commits of one real purchase, for the sides that store the
// same rows without the library.
type script struct {
	commits [][]store.Write
	ids     *ids.Source
}

type recorder struct {
	store.Store
	mu      sync.Mutex
	commits [][]store.Write
}

func (r *recorder) Commit(ctx context.Context, writes []store.Write) error {
	r.mu.Lock()
	r.commits = append(r.commits, slices.Clone(writes))
	r.mu.Unlock()
	return r.Store.Commit(ctx, writes)
}

func recordScript(ctx context.Context) (script, error) {
	r := &recorder{Store: memory.New()}
	h, err := newHost(r)
	if err != nil {
		return script{}, err
	}
	if _, err := h.purchases(ctx, 1, 1); err != nil {
		return script{}, err
	}
	return script{commits: r.commits, ids: ids.NewSource(nil)}, expect("commits in a purchase", len(r.commits), 3)
}

// fresh returns the commits under new ids of the same shapes, so that the
// indexes grow as they do under the library.
func (s script) fresh() [][]store.Write {
	now, customer, renamed := time.Now(), randomCustomer(), map[string]string{}
	rename := func(id string) string {
		if renamed[id] == "" {
			renamed[id] = ids.Hash(randomKey())
			for _, prefix := range []ids.Prefix{ids.CashIn, ids.Deposit, ids.Transaction, ids.Event} {
				if prefix.Matches(id) {
					renamed[id] = s.ids.New(prefix, now)
				}
			}
		}
		return renamed[id]
	}
	commits := make([][]store.Write, len(s.commits))
	for i, writes := range s.commits {
		commits[i] = slices.Clone(writes)
		for j := range commits[i] {
			w := &commits[i][j]
			if w.ID = rename(w.ID); w.Kind == "event" {
				w.Owner = rename(w.Owner)
			} else if w.Owner != "" {
				w.Owner = customer
			}
		}
	}
	return commits
}

// final returns the records that a purchase leaves behind.
func (s script) final() []store.Record {
	var records []store.Record
	for _, w := range slices.Concat(s.fresh()...) {
		records = append(slices.DeleteFunc(records, func(r store.Record) bool { return r.Key == w.Key }), w.Record)
	}
	return records
}

func columns(r store.Record) []any {
	return []any{r.Kind, r.ID, r.Version, r.Owner, r.Status, pgtype.Timestamptz{Time: r.Due, Valid: !r.Due.IsZero()}, r.Data}
}

type batcher interface {
	SendBatch(context.Context, *pgx.Batch) pgx.BatchResults
}

// send writes one commit as plainly as pgx can: prepared statements in one
// round trip, with all its inserts as one statement.
func send(ctx context.Context, db batcher, schema string, writes []store.Write) error {
	var (
		batch  pgx.Batch
		insert strings.Builder
		values []any
	)
	insert.WriteString("INSERT INTO " + schema + ".onramp_records (kind, id, version, owner, status, due, data) VALUES (")
	for _, w := range writes {
		if w.Prev != 0 {
			batch.Queue("UPDATE "+schema+".onramp_records SET version = $3, owner = $4, status = $5, due = $6, data = $7 WHERE kind = $1 AND id = $2",
				columns(w.Record)...)
			continue
		}
		for i, value := range columns(w.Record) {
			if i > 0 {
				insert.WriteString(",")
			} else if len(values) > 0 {
				insert.WriteString("),(")
			}
			values = append(values, value)
			insert.WriteString("$" + strconv.Itoa(len(values)))
		}
	}
	batch.Queue(insert.String()+")", values...)
	return db.SendBatch(ctx, &batch).Close()
}

// verifyRows checks that a side which stores the script has completed n purchases.
func (l *lab) verifyRows(ctx context.Context, schema string, n int) error {
	completed, err := l.number(ctx, "SELECT count(*) FROM "+schema+".onramp_records WHERE kind = 'transaction' AND status = 'completed'")
	if err != nil {
		return err
	}
	return expect("completed transactions", completed, n)
}

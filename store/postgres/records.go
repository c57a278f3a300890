package postgres

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgtype"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
	"github.com/onramp/onramp/store/internal/sqlstore"
)

// statements call the functions that the migrations define.
type statements struct {
	get, commit, listByID, listByDue string
}

func newStatements(s schema) *statements {
	const (
		columns = `SELECT id, version, owner, status, due, data FROM `
		// One statement, so that the scans for all the statuses share a snapshot.
		list = columns + `unnest($3::text[]) AS wanted, {{schema}}.onramp_scan($1, $2, wanted, $4, $5, $6, $7, $8) `
	)
	return &statements{
		get:       s.expand(columns + `{{schema}}.onramp_get($1, $2)`),
		commit:    s.expand(`SELECT {{schema}}.onramp_commit($1, $2, $3, $4, $5, $6, $7, $8)`),
		listByID:  s.expand(list + `ORDER BY id COLLATE "C" DESC LIMIT $8`),
		listByDue: s.expand(list + `ORDER BY due, id COLLATE "C" LIMIT $8`),
	}
}

// records is the store on a pool or in a transaction.
type records struct {
	db  session
	sql *statements
}

func (r records) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if !contract.ValidKey(key) {
		return store.Record{}, store.ErrNotFound // the server would fail, and with it the host's transaction
	}
	found, err := r.read(ctx, key.Kind, r.sql.get, key.Kind, key.ID)
	if err != nil {
		return store.Record{}, failure("get", err)
	}
	if len(found) == 0 {
		return store.Record{}, store.ErrNotFound
	}
	return found[0], nil
}

func (r records) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	found, err := contract.List(ctx, query, r.scan)
	return found, failure("list", err)
}

func (r records) scan(ctx context.Context, q store.Query) ([]store.Record, error) {
	statuses := make([]*string, max(1, len(q.Statuses))) // a lone NULL matches any
	for i := range q.Statuses {
		statuses[i] = &q.Statuses[i]
	}
	query := r.sql.listByID
	if q.ByDue {
		query = r.sql.listByDue
	}
	low, high := sqlstore.IDRange(q)
	return r.read(ctx, q.Kind, query, q.Kind, q.Owner, statuses, low, high, timestamp(q.DueBy), q.ByDue, int64(q.Limit))
}

func (r records) read(ctx context.Context, kind, query string, args ...any) ([]store.Record, error) {
	var found []store.Record
	err := r.db.query(ctx, query, args, func(row row) error {
		record := store.Record{Key: store.Key{Kind: kind}}
		var due pgtype.Timestamptz
		if err := row.Scan(&record.ID, &record.Version, &record.Owner, &record.Status, &due, &record.Data); err != nil {
			return err
		}
		record.Due = due.Time.UTC()
		found = append(found, record)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return found, nil
}

func (r records) Commit(ctx context.Context, writes []store.Write) error {
	writes, err := contract.Sorted(writes)
	if err != nil {
		return failure("commit", err)
	}
	if len(writes) == 0 {
		return failure("commit", ctx.Err())
	}
	applied, err := queryValue[bool](ctx, r.db, r.sql.commit, byColumn(writes)...)
	if err == nil && !applied {
		return store.ErrConflict
	}
	return failure("commit", err)
}

// byColumn returns the arguments of onramp_commit.
func byColumn(writes []store.Write) []any {
	n := len(writes)
	var (
		kinds, ids       = make([]string, n), make([]string, n)
		prevs, versions  = make([]int64, n), make([]int64, n)
		owners, statuses = make([]string, n), make([]string, n)
		dues             = make([]pgtype.Timestamptz, n)
		datas            = make([][]byte, n)
	)
	for i, w := range writes {
		kinds[i], ids[i], prevs[i] = w.Kind, w.ID, w.Prev
		if w.Delete {
			continue
		}
		versions[i], owners[i], statuses[i], dues[i], datas[i] = w.Version, w.Owner, w.Status, timestamp(w.Due), w.Data
		if w.Data == nil {
			datas[i] = []byte{} // nil would be NULL
		}
	}
	return []any{kinds, ids, prevs, versions, owners, statuses, dues, datas}
}

func timestamp(t time.Time) pgtype.Timestamptz {
	return pgtype.Timestamptz{Time: t.UTC().Truncate(time.Microsecond), Valid: !t.IsZero()}
}

// lostRace reports whether the server said that it rolled a transaction back in
// favour of another: a serialization failure or a deadlock.
func lostRace(err error) bool {
	e, ok := errors.AsType[*pgconn.PgError](err)
	return ok && (e.Code == "40001" || e.Code == "40P01")
}

func failure(operation string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("postgres: %s: %w", operation, err)
}

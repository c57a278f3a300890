package postgres

import (
	"bytes"
	"context"
	"encoding/base64"
	"slices"
	"time"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/sqlstore"
)

// statements call the functions that the migrations define.
type statements struct {
	get, listByID, listByDue string
	// commitJoined is for a host's transaction. Outside one, commitWaiting waits
	// for a locked row, and commitOrYield writes nothing after waiting 50 ms.
	commitJoined, commitWaiting, commitOrYield string
}

func newStatements(s schema, hasBatch bool) *statements {
	// A host's transaction gets its results as text. The text of a time depends
	// on DateStyle and that of bytes on bytea_output; the text of these does not.
	const columns = `SELECT kind, id, version, owner, status, (extract(epoch FROM due) * 1000000)::bigint, encode(data, 'base64') `
	// One statement, so that the scans for all the statuses share a snapshot.
	const list = columns + `FROM unnest($3::text[]) AS wanted, {{schema}}.onramp_scan($1, $2, wanted, $4, $5, $6, $7, $8) `
	// The setting lasts to the end of the transaction, for a commitWatch.
	const watched = ` WHERE set_config('client_min_messages', 'warning', true) IS NOT NULL`
	const commit = `SELECT {{schema}}.onramp_commit($1, $2, $3, $4, $5, $6, $7, $8)`
	yielding := "onramp_commit_shared"
	if hasBatch {
		yielding = "onramp_commit_batch"
	}
	return &statements{
		get:           s.expand(columns + `FROM {{schema}}.onramp_get($1, $2)`),
		commitJoined:  s.expand(commit),
		commitWaiting: s.expand(commit + watched),
		commitOrYield: s.expand(`SELECT {{schema}}.` + yielding + `($1, $2, $3, $4, $5, $6, $7, $8)` + watched),
		listByID:      s.expand(list + `ORDER BY id COLLATE "C" DESC LIMIT $8`),
		listByDue:     s.expand(list + `ORDER BY due, id COLLATE "C" LIMIT $8`),
	}
}

// direct is the way to the records in which each call is a statement of its own.
type direct struct {
	db  session
	sql *statements
}

func (d direct) get(ctx context.Context, key store.Key) (store.Record, error) {
	records, err := d.getEach(ctx, []store.Key{key})
	if err != nil {
		return store.Record{}, err
	}
	return records[0], nil
}

// getEach returns a record for each key: the zero value where there is none.
func (d direct) getEach(ctx context.Context, keys []store.Key) ([]store.Record, error) {
	kinds, ids := make([]string, 0, len(keys)), make([]string, 0, len(keys))
	for i, key := range keys {
		if !slices.Contains(keys[:i], key) { // every commit with an event reads the same list of subscribers
			kinds, ids = append(kinds, key.Kind), append(ids, key.ID)
		}
	}
	found, err := d.read(ctx, d.sql.get, kinds, ids)
	records := make([]store.Record, len(keys))
	for _, record := range found {
		taken := false
		for i, key := range keys {
			if key != record.Key {
				continue
			}
			if records[i] = record; taken {
				records[i].Data = bytes.Clone(record.Data) // no two callers share their data
			}
			taken = true
		}
	}
	return records, err
}

func (d direct) scan(ctx context.Context, q store.Query) ([]store.Record, error) {
	statuses := make([]*string, max(1, len(q.Statuses))) // a lone NULL matches any
	for i := range q.Statuses {
		statuses[i] = &q.Statuses[i]
	}
	query := d.sql.listByID
	if q.ByDue {
		query = d.sql.listByDue
	}
	low, high := sqlstore.IDRange(q)
	return d.read(ctx, query, q.Kind, q.Owner, statuses, low, high, timestamp(q.DueBy), q.ByDue, int64(q.Limit))
}

func (d direct) read(ctx context.Context, query string, args ...any) ([]store.Record, error) {
	var found []store.Record
	err := d.db.query(ctx, statement{sql: query, args: args}, func(row row) (err error) {
		var record store.Record
		var due pgtype.Int8
		var data string
		if err := row.Scan(&record.Kind, &record.ID, &record.Version, &record.Owner, &record.Status, &due, &data); err != nil {
			return err
		}
		if due.Valid {
			record.Due = time.UnixMicro(due.Int64).UTC()
		}
		if record.Data, err = base64.StdEncoding.DecodeString(data); err != nil {
			return err
		}
		found = append(found, record)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return found, nil
}

func (d direct) apply(ctx context.Context, writes []store.Write) (bool, error) {
	return queryValue[bool](ctx, d.db, d.sql.commitJoined, byColumn(writes)...)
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

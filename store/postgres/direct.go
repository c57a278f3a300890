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
	kinds, ids := make(array[pgtype.Text], 0, len(keys)), make(array[pgtype.Text], 0, len(keys))
	for i, key := range keys {
		if !slices.Contains(keys[:i], key) {
			kinds, ids = append(kinds, text(key.Kind)), append(ids, text(key.ID))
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
	var (
		found  []store.Record
		record store.Record
		due    pgtype.Int8
		data   string
	)
	columns := []any{&record.Kind, &record.ID, &record.Version, &record.Owner, &record.Status, &due, &data}
	err := d.db.query(ctx, statement{sql: query, args: args}, func(row row) (err error) {
		if err := row.Scan(columns...); err != nil {
			return err
		}
		if record.Due = (time.Time{}); due.Valid {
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
	return landed(queryValue[pgtype.Bool](ctx, d.db, d.sql.commitJoined, new(columns).fill(waiting, writes)...))
}

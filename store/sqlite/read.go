package sqlite

import (
	"context"
	"database/sql"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
	"github.com/onramp/onramp/store/internal/sqlstore"
)

const (
	selectRecords = `SELECT id, revision, owner, status, due, data FROM onramp_records`
	getSQL        = selectRecords + ` WHERE kind = ? AND id = ?`

	// maxWalks is the most statuses that get an index walk each. It bounds the
	// number of prepared statements.
	maxWalks = 16
)

func get(ctx context.Context, db session, key store.Key) (store.Record, error) {
	records, err := read(ctx, db, key.Kind, getSQL, key.Kind, key.ID)
	if err != nil {
		return store.Record{}, failure("get", err)
	}
	if len(records) == 0 {
		return store.Record{}, store.ErrNotFound
	}
	return records[0], nil
}

func list(ctx context.Context, db session, query store.Query) ([]store.Record, error) {
	records, err := contract.List(ctx, query, func(ctx context.Context, q store.Query) ([]store.Record, error) {
		text, args := listSQL(q)
		return read(ctx, db, q.Kind, text, args...)
	})
	return records, failure("list", err)
}

func read(ctx context.Context, db session, kind, query string, args ...any) ([]store.Record, error) {
	rows, err := db.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var records []store.Record
	for rows.Next() {
		r := store.Record{Key: store.Key{Kind: kind}}
		var due sql.NullInt64
		if err := rows.Scan(&r.ID, &r.Version, &r.Owner, &r.Status, &due, &r.Data); err != nil {
			return nil, err
		}
		if due.Valid {
			r.Due = time.UnixMicro(due.Int64).UTC()
		}
		records = append(records, r)
	}
	return records, rows.Err()
}

// listSQL walks an index once for each status. SQLite merges the walks as it
// goes, and stops at the limit.
func listSQL(q store.Query) (string, []any) {
	low, high := sqlstore.IDRange(q)
	dueBy := int64(math.MaxInt64)
	if !q.DueBy.IsZero() {
		dueBy = q.DueBy.UnixMicro()
	}
	args := []any{q.Kind, q.Owner, low, high, dueBy, q.Limit}

	var walks []string
	switch n := len(q.Statuses); {
	case n == 0:
		walks = append(walks, walkSQL(q, false))
	case n > maxWalks:
		walks = append(walks, walkSQL(q, false)+` AND status IN (SELECT value FROM json_each(?7))`)
		statuses, _ := json.Marshal(q.Statuses) // strings always encode
		args = append(args, string(statuses))
	default:
		for _, status := range q.Statuses {
			args = append(args, status)
			walks = append(walks, fmt.Sprintf(`%s AND status = ?%d`, walkSQL(q, status != ""), len(args)))
		}
	}
	order := ` ORDER BY id DESC`
	if q.ByDue {
		order = ` ORDER BY due, id`
	}
	// A bare parameter as the limit would have the statement planned again on every run.
	return strings.Join(walks, ` UNION ALL `) + order + ` LIMIT ?6 + 0`, args
}

// walkSQL selects the matches of q, whatever their status.
func walkSQL(q store.Query, oneStatus bool) string {
	text := selectRecords + ` INDEXED BY ` + indexFor(q, oneStatus) + ` AND kind = ?1 AND id >= ?3 AND id < ?4`
	if q.Owner != "" {
		text += ` AND owner = ?2`
	}
	if q.ByDue || !q.DueBy.IsZero() {
		text += ` AND due <= ?5`
	}
	return text
}

// indexFor names the index for q, with the condition that lets SQLite use it.
// Naming it keeps the plan independent of statistics.
func indexFor(q store.Query, oneStatus bool) string {
	switch {
	case q.ByDue && q.Owner != "" && q.Kind == sqlstore.WebhookKind:
		return `onramp_by_owner_due WHERE kind IS 'delivery'`
	case q.ByDue && oneStatus:
		return `onramp_by_status_due WHERE status <> ''`
	case q.ByDue:
		return `onramp_by_due WHERE true`
	case q.Owner != "" && oneStatus:
		return `onramp_by_owner_status WHERE owner <> '' AND status <> ''`
	case q.Owner != "":
		return `onramp_by_owner WHERE owner <> ''`
	case oneStatus:
		return `onramp_by_status WHERE status <> ''`
	default:
		return `onramp_by_id WHERE true`
	}
}

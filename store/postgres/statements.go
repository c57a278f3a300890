package postgres

import (
	"time"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/onramp/onramp/store"
)

// statements call the functions that the migrations and the additions define.
type statements struct {
	get, listByID, listByDue string
	// commitJoined is for a host's transaction. Outside one, commitWaiting waits
	// for a locked row, and commitOrYield writes nothing after waiting 50 ms.
	commitJoined, commitWaiting, commitOrYield commitStatement
}

type commitStatement struct {
	sql  string
	args func([]store.Write) []any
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
	yielding := commitStatement{s.expand(`SELECT {{schema}}.onramp_commit_shared($1, $2, $3, $4, $5, $6, $7, $8)` + watched), withDataArray}
	if hasBatch {
		yielding = commitStatement{s.expand(`SELECT {{schema}}.onramp_commit_batch($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)` + watched), withDataJoined}
	}
	return &statements{
		get:           s.expand(columns + `FROM {{schema}}.onramp_get($1, $2)`),
		commitJoined:  commitStatement{s.expand(commit), withDataArray},
		commitWaiting: commitStatement{s.expand(commit + watched), withDataArray},
		commitOrYield: yielding,
		listByID:      s.expand(list + `ORDER BY id COLLATE "C" DESC LIMIT $8`),
		listByDue:     s.expand(list + `ORDER BY due, id COLLATE "C" LIMIT $8`),
	}
}

// withDataArray returns the arguments of onramp_commit.
func withDataArray(writes []store.Write) []any {
	datas := make([][]byte, len(writes))
	for i, w := range writes {
		if datas[i] = w.Data; w.Delete || w.Data == nil {
			datas[i] = []byte{} // nil would be NULL
		}
	}
	return append(byColumn(writes), datas)
}

// withDataJoined returns the arguments of onramp_commit_batch.
func withDataJoined(writes []store.Write) []any {
	starts, sizes, total := make([]int64, len(writes)), make([]int64, len(writes)), int64(0)
	for i, w := range writes {
		starts[i], sizes[i] = total+1, int64(len(w.Data)) // SQL counts from one
		total += sizes[i]
	}
	joined := make([]byte, 0, total)
	for _, w := range writes {
		joined = append(joined, w.Data...)
	}
	return append(byColumn(writes), starts, sizes, joined)
}

// byColumn returns an array for each part of a write but its data.
func byColumn(writes []store.Write) []any {
	n := len(writes)
	var (
		kinds, ids       = make([]string, n), make([]string, n)
		prevs, versions  = make([]int64, n), make([]int64, n)
		owners, statuses = make([]string, n), make([]string, n)
		dues             = make([]pgtype.Timestamptz, n)
	)
	for i, w := range writes {
		kinds[i], ids[i], prevs[i] = w.Kind, w.ID, w.Prev
		if !w.Delete {
			versions[i], owners[i], statuses[i], dues[i] = w.Version, w.Owner, w.Status, timestamp(w.Due)
		}
	}
	return []any{kinds, ids, prevs, versions, owners, statuses, dues}
}

func timestamp(t time.Time) pgtype.Timestamptz {
	return pgtype.Timestamptz{Time: t.UTC().Truncate(time.Microsecond), Valid: !t.IsZero()}
}

package postgres

import (
	"fmt"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/sqlstore"
)

// statements call the functions of functions.sql.
type statements struct {
	get, listByID, listByDue string
	// commit is a transaction of its own, and commitJoined is for a host's.
	commit, commitJoined string
}

func newStatements(s schema) *statements {
	// A host's transaction gets its results as text. The text of a time depends
	// on DateStyle and that of bytes on bytea_output; the text of these does not.
	const columns = `SELECT kind, id, revision, owner, status, (extract(epoch FROM due) * 1000000)::bigint, encode(data, 'base64') `
	// One statement, so that the scans for all the statuses share a snapshot.
	const list = columns + `FROM unnest($3::text[]) AS wanted, {{schema}}.onramp_scan($1, $2, wanted, $4, $5, $6, $7, $8) `
	// The setting lasts to the end of the transaction, for a commitWatch.
	const watched = ` WHERE set_config('client_min_messages', 'warning', true) IS NOT NULL`
	// It is NULL under a newer schema.
	commit := fmt.Sprintf(`SELECT CASE WHEN (SELECT max(version) FROM {{schema}}.onramp_migrations) <= %d `+
		`THEN {{schema}}.onramp_commit($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) END`, sqlstore.Version)
	return &statements{
		get:          s.expand(columns + `FROM {{schema}}.onramp_get($1, $2)`),
		commit:       s.expand(commit + watched),
		commitJoined: s.expand(commit),
		listByID:     s.expand(list + `ORDER BY id COLLATE "C" DESC LIMIT $8`),
		listByDue:    s.expand(list + `ORDER BY due, id COLLATE "C" LIMIT $8`),
	}
}

// patience is what a commit does about a row that another transaction has locked.
type patience bool

const (
	waiting patience = true
	// yielding writes nothing after waiting 50 ms.
	yielding patience = false
)

// landed reads the answer to a commit.
func landed(answer pgtype.Bool, err error) (bool, error) {
	if err == nil && !answer.Valid {
		err = sqlstore.ErrNewer
	}
	return answer.Bool, err
}

// commitArgs returns the arguments of onramp_commit.
func commitArgs(p patience, writes []store.Write) []any {
	n, total := len(writes), 0
	for _, w := range writes {
		total += len(w.Data)
	}
	var (
		kinds, ids       = make(array[pgtype.Text], n), make(array[pgtype.Text], n)
		prevs, revisions = make(array[pgtype.Int8], n), make(array[pgtype.Int8], n)
		owners, statuses = make(array[pgtype.Text], n), make(array[pgtype.Text], n)
		dues             = make(array[pgtype.Timestamptz], n)
		starts, sizes    = make(array[pgtype.Int8], n), make(array[pgtype.Int8], n)
		joined           = make([]byte, 0, total)
	)
	for i, w := range writes {
		if w.Delete {
			w.Record = store.Record{Key: w.Key}
		}
		kinds[i], ids[i], owners[i], statuses[i] = text(w.Kind), text(w.ID), text(w.Owner), text(w.Status)
		prevs[i], revisions[i], dues[i] = bigint(w.Prev), bigint(w.Version), timestamp(w.Due)
		starts[i], sizes[i] = bigint(len(joined)+1), bigint(len(w.Data)) // SQL counts from one
		joined = append(joined, w.Data...)
	}
	return []any{bool(p), kinds, ids, prevs, revisions, owners, statuses, dues, starts, sizes, joined}
}

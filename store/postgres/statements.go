package postgres

import (
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5/pgtype"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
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
	const selected = `SELECT kind, id, revision, owner, status, (extract(epoch FROM due) * 1000000)::bigint, encode(data, 'base64') `
	// One statement, so that the scans for all the statuses share a snapshot.
	const list = selected + `FROM unnest($3::text[]) AS wanted, {{schema}}.onramp_scan($1, $2, wanted, $4, $5, $6, $7, $8) `
	// The setting lasts to the end of the transaction, for a commitWatch.
	const watched = ` WHERE set_config('client_min_messages', 'warning', true) IS NOT NULL`
	// It is NULL under a newer schema.
	commit := fmt.Sprintf(`SELECT CASE WHEN (SELECT max(version) FROM {{schema}}.onramp_migrations) <= %d `+
		`THEN {{schema}}.onramp_commit($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) END`, sqlstore.Version)
	return &statements{
		get:          s.expand(selected + `FROM {{schema}}.onramp_get($1, $2)`),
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

// columns are the writes of a transaction, as onramp_commit takes them.
type columns struct {
	kinds, ids, owners, statuses    array[pgtype.Text]
	prevs, revisions, starts, sizes array[pgtype.Int8]
	dues                            array[pgtype.Timestamptz]
	joined                          []byte
	sorted                          []*store.Write
}

// fill replaces the writes with those of some commits, in key order, and returns the
// arguments of onramp_commit.
func (c *columns) fill(p patience, commits ...[]store.Write) []any {
	c.sorted, c.joined = c.sorted[:0], slices.Grow(c.joined[:0], 1) // nil would be NULL
	for _, writes := range commits {
		for i := range writes {
			c.sorted = append(c.sorted, &writes[i])
		}
	}
	slices.SortFunc(c.sorted, func(a, b *store.Write) int { return contract.ByKey(*a, *b) })
	n := len(c.sorted)
	c.kinds, c.ids, c.owners, c.statuses = c.kinds.sized(n), c.ids.sized(n), c.owners.sized(n), c.statuses.sized(n)
	c.prevs, c.revisions, c.starts, c.sizes, c.dues = c.prevs.sized(n), c.revisions.sized(n), c.starts.sized(n), c.sizes.sized(n), c.dues.sized(n)
	for i, w := range c.sorted {
		r := w.Record
		if w.Delete {
			r = store.Record{Key: w.Key}
		}
		c.kinds[i], c.ids[i], c.owners[i], c.statuses[i] = text(r.Kind), text(r.ID), text(r.Owner), text(r.Status)
		c.prevs[i], c.revisions[i], c.dues[i] = bigint(w.Prev), bigint(r.Version), timestamp(r.Due)
		c.starts[i], c.sizes[i] = bigint(len(c.joined)+1), bigint(len(r.Data)) // SQL counts from one
		c.joined = append(c.joined, r.Data...)
	}
	clear(c.sorted)
	return []any{bool(p), c.kinds, c.ids, c.prevs, c.revisions, c.owners, c.statuses, c.dues, c.starts, c.sizes, c.joined}
}

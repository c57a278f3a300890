package ledger

import (
	"slices"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// takeChanges has each commit of the core add the entries that its changes make.
// They are new rows that no other commit writes, so nothing waits on them.
func takeChanges(core *kernel.Core) {
	asRead := write.Remember(core, func(read write.Row) []books.Entry {
		if row, ok := read.(books.Row); ok {
			return row.Entries()
		}
		return nil
	})
	write.BeforeCommit(core, func(u *write.Unit, changed write.Row) error {
		row, ok := changed.(books.Row)
		if !ok {
			return nil
		}
		for _, entry := range row.Entries() {
			// An entry has no date if an older build did not store it. A catch-up finds it.
			if entry.Date.IsZero() || slices.ContainsFunc(asRead(u, row), func(old books.Entry) bool { return old.ID() == entry.ID() }) {
				continue
			}
			if err := take(u, write.FindRare[booking], row, entry, false); err != nil {
				return err
			}
		}
		return nil
	})
}

// takeStored adds whichever of a stored record's entries the books lack.
func takeStored(u *write.Unit, row books.Row, entries []books.Entry) error {
	for _, entry := range entries {
		if err := take(u, write.Find[booking], row, entry, true); err != nil {
			return err
		}
	}
	return nil
}

func take(u *write.Unit, find func(*write.Unit, string) (*booking, error), row books.Row, entry books.Entry, catchUp bool) error {
	place := row.Place()
	b := &booking{Kind: place.Kind, Resource: place.ID, Entry: entry, At: entry.Date, CatchUp: catchUp}
	known, err := find(u, b.position().key())
	if err == nil && known == nil {
		u.Put(b)
	}
	return err
}

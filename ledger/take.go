package ledger

import (
	"slices"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/write"
)

// takeChange adds, to a commit, the entries that its change to a record makes.
// They are new rows that no other commit writes, so nothing waits on them.
func takeChange(u *write.Unit, changed write.Row) error {
	row, ok := changed.(books.Row)
	if !ok {
		return nil
	}
	entries := row.Entries()
	if len(entries) == 0 {
		return nil
	}
	original, err := u.AsRead(row)
	if err != nil {
		return err
	}
	if original, ok := original.(books.Row); ok {
		for _, old := range original.Entries() {
			entries = slices.DeleteFunc(entries, func(e books.Entry) bool { return e.ID() == old.ID() })
		}
	}
	for _, entry := range entries {
		if entry.Date.IsZero() {
			continue // an older build did not store the date, which a catch-up will find
		}
		if err := take(u, write.FindRare[booking], row, entry, false); err != nil {
			return err
		}
	}
	return nil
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

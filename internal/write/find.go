package write

import (
	"errors"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Find returns the record with this id, or nil if there is none. Asked again,
// it returns the same pointer.
func Find[T any, P RowOf[T]](u *Unit, id string) (P, error) {
	return find[T, P](u, keyOf[T, P](id))
}

func find[T any, P RowOf[T]](u *Unit, key store.Key) (P, error) {
	s := u.slot(key)
	if s == nil {
		record, err := u.get(key)
		if err != nil {
			return nil, err
		}
		if s, err = decode[T, P](u.core, record); err != nil {
			u.core.NoteUnreadable(err)
			return nil, err
		}
		u.lastRead = u.add(s)
	}
	row, _ := s.row.(P)
	return row, nil
}

// FindRare is Find for a record that is nearly always absent, such as the claim
// on a new key. The first attempt guesses so and lets the commit prove it, which
// saves a round trip.
func FindRare[T any, P RowOf[T]](u *Unit, id string) (P, error) {
	key := keyOf[T, P](id)
	if u.guessing && u.slot(key) == nil {
		u.add(&slot{stored: store.Record{Key: key}, read: true, guessed: true})
	}
	return find[T, P](u, key)
}

// Scan lists records of type T, and treats each as if Find had read it. No
// commit can check that the list itself still holds: only a guard can. It passes
// over unreadable records, so last is the id of the last record listed, and is
// empty if the list ended short of its limit.
func Scan[T any, P RowOf[T]](u *Unit, query store.Query) (rows []P, last string, err error) {
	return scan[T, P](u, query, false)
}

// ScanAll is Scan for work that must miss nothing: an unreadable record is an error.
func ScanAll[T any, P RowOf[T]](u *Unit, query store.Query) (rows []P, last string, err error) {
	return scan[T, P](u, query, true)
}

func scan[T any, P RowOf[T]](u *Unit, query store.Query, strict bool) (rows []P, last string, err error) {
	query.Kind = keyOf[T, P]("").Kind
	records, err := u.core.Store(u.ctx).List(u.ctx, query)
	if err != nil {
		return nil, "", check.Unavailable(err)
	}
	for _, record := range records {
		s := u.slot(record.Key)
		if s == nil {
			if s, err = receive[T, P](u.core, record, kernel.SweptBody(u.ctx, record)); err != nil {
				if damaged := u.core.NoteUnreadable(err); strict || !damaged {
					return nil, "", err
				}
				continue
			}
			u.add(s).listed = true
		}
		if row, ok := s.row.(P); ok {
			rows = append(rows, row)
		}
	}
	if len(records) == query.Limit {
		last = records[len(records)-1].ID
	}
	return rows, last, nil
}

// Load is Find for a resource that a caller names, and that has to exist.
func Load[T any, P RowOf[T]](u *Unit, id string) (P, error) {
	if err := check.Required("id", id); err != nil {
		return nil, err
	}
	row, err := Find[T, P](u, id)
	if err == nil && row == nil {
		err = check.Refuse(onramp.ErrNotFound, "id", "no such "+keyOf[T, P](id).Kind)
	}
	return row, err
}

// Follow is Find for a record that another one names, so that its absence is
// damage to the store and not the caller's mistake.
func Follow[T any, P RowOf[T]](u *Unit, id string) (P, error) {
	row, err := Find[T, P](u, id)
	if err == nil && row == nil {
		err = check.Unavailable(fmt.Errorf("%s %s is missing from the store", keyOf[T, P](id).Kind, id))
	}
	return row, err
}

func keyOf[T any, P RowOf[T]](id string) store.Key {
	return store.Key{Kind: P(new(T)).Place().Kind, ID: id}
}

func decode[T any, P RowOf[T]](core *kernel.Core, record store.Record) (*slot, error) {
	s := &slot{stored: record, read: true}
	if record.Version == 0 {
		return s, nil
	}
	row := P(new(T))
	header, err := kernel.Decode(record, row)
	if err != nil {
		return nil, check.Unavailable(err)
	}
	s.header, s.row = header, row
	s.remember(core)
	return s, nil
}

// get reads a record. An absent one has version zero.
func (u *Unit) get(key store.Key) (store.Record, error) {
	record, err := u.core.Store(u.ctx).Get(u.ctx, key)
	switch {
	case errors.Is(err, store.ErrNotFound):
		return store.Record{Key: key}, nil
	case err != nil:
		return store.Record{}, check.Unavailable(err)
	}
	return record, nil
}

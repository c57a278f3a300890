package write

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Row is a pointer to the body of a record. Its Place gives the kind even on a
// zero value.
type Row interface {
	Place() kernel.Place
}

// RowOf ties a body to the pointer that is its Row.
type RowOf[T any] interface {
	*T
	Row
}

// Unit is one attempt at a change. It reads each key once, and commits against
// the version that it read.
type Unit struct {
	// Now is the one timestamp of the change.
	Now time.Time

	ctx      context.Context
	core     *kernel.Core
	answers  answers
	guessing bool
	slots    []*slot
	lastRead *slot
	events   []*kernel.Event
	after    []func(context.Context)
	err      error // from encoding an event
}

// slot is what a unit knows about one key.
type slot struct {
	key     store.Key
	version int64 // as read; zero if absent
	header  kernel.Header
	row     Row  // nil if absent or deleted
	read    bool // false for a record that the unit made up
	guessed bool // taken on trust, and not yet confirmed by the store
	dirty   bool
}

func newUnit(ctx context.Context, core *kernel.Core, answers answers) *Unit {
	return &Unit{Now: core.Now(), ctx: ctx, core: core, answers: answers}
}

// Find returns the record with this id, or nil if there is none. Asked again,
// it returns the same pointer.
func Find[T any, P RowOf[T]](u *Unit, id string) (P, error) {
	key := keyOf[T, P](id)
	s := u.slot(key)
	if s == nil {
		record, err := u.get(key)
		if err != nil {
			return nil, err
		}
		if s, err = decode[T, P](record); err != nil {
			return nil, err
		}
		u.slots, u.lastRead = append(u.slots, s), s
	}
	row, _ := s.row.(P)
	return row, nil
}

// FindRare is Find for a record that is nearly always absent, such as the claim
// on a new key. The first attempt guesses so and lets the commit prove it, which
// saves a round trip.
func FindRare[T any, P RowOf[T]](u *Unit, id string) (P, error) {
	if key := keyOf[T, P](id); u.guessing && u.slot(key) == nil {
		u.slots = append(u.slots, &slot{key: key, read: true, guessed: true})
	}
	return Find[T, P](u, id)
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

func decode[T any, P RowOf[T]](record store.Record) (*slot, error) {
	s := &slot{key: record.Key, version: record.Version, read: true}
	if record.Version == 0 {
		return s, nil
	}
	row := P(new(T))
	header, err := kernel.Decode(record, row)
	if err != nil {
		return nil, check.Unavailable(err)
	}
	s.header, s.row = header, row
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

func (u *Unit) slot(key store.Key) *slot {
	for _, s := range u.slots {
		if s.key == key {
			return s
		}
	}
	return nil
}

// Put writes the row as it stands when the unit commits. A row that the unit
// did not read must be new.
func (u *Unit) Put(row Row) { u.touch(row).row = row }

// Delete removes a row that the unit has read.
func (u *Unit) Delete(row Row) { u.touch(row).row = nil }

func (u *Unit) touch(row Row) *slot {
	key := row.Place().Key()
	s := u.slot(key)
	if s == nil {
		s = &slot{key: key}
		u.slots = append(u.slots, s)
	}
	s.dirty = true
	return s
}

// NewID returns an id whose time is the unit's.
func (u *Unit) NewID(prefix ids.Prefix) string { return u.core.IDs().New(prefix, u.Now) }

// Joined reports whether the unit commits into a host's transaction, which may
// yet be rolled back.
func (u *Unit) Joined() bool { return kernel.Joined(u.ctx) }

// AfterCommit runs f in the caller's goroutine if this attempt commits.
func (u *Unit) AfterCommit(f func(context.Context)) { u.after = append(u.after, f) }

package write

import (
	"context"
	"time"

	"github.com/onramp/onramp"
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

// Unit is one attempt at a change. It reads each key once, and commits what it
// writes or pins against the version that it read.
type Unit struct {
	// Now is the one timestamp of the change.
	Now time.Time

	ctx      context.Context
	core     *kernel.Core
	answers  answers
	guessing bool
	slots    []*slot // in the order that they were met
	few      [fewSlots]*slot
	byKey    map[store.Key]*slot // only once there are more than a few
	lastRead *slot
	events   []*kernel.Event
	after    []func(context.Context)
	err      error // from encoding an event
	// requestedBy is the first of two people, once SecondPerson has found one.
	requestedBy string
}

// slot is what a unit knows about one key.
type slot struct {
	stored  store.Record // as read; its Version is zero if it was absent
	header  kernel.Header
	row     Row  // nil if absent or deleted
	read    bool // false for a record that the unit made up
	listed  bool // read by Scan, and so not worth a Get of its own to confirm
	guessed bool // taken on trust, and not yet confirmed by the store
	dirty   bool
	pinned  bool
	queues  []onramp.Queue // as read
	terms   []string       // as read
	notes   []any          // as read; see Remember
}

func newUnit(ctx context.Context, core *kernel.Core, answers answers) *Unit {
	u := &Unit{Now: core.Now(), ctx: ctx, core: core, answers: answers}
	u.slots = u.few[:0]
	return u
}

// fewSlots is as many as a purchase's largest commit has. Up to there a search costs less than a map.
const fewSlots = 16

func (u *Unit) add(s *slot) *slot {
	if u.slots = append(u.slots, s); len(u.slots) > fewSlots {
		if u.byKey == nil {
			u.byKey = map[store.Key]*slot{}
		}
		for _, s := range u.slots[len(u.byKey):] {
			u.byKey[s.stored.Key] = s
		}
	}
	return s
}

// slot returns what the unit knows about a key, or nil.
func (u *Unit) slot(key store.Key) *slot {
	if u.byKey != nil {
		return u.byKey[key]
	}
	for _, s := range u.slots {
		if s.stored.Key == key {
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

// Pin makes the commit depend on a row that the unit has read and not changed,
// by writing its stored bytes again. A commit checks only the records that it
// writes, so pin any other that the decision must not outlive. A pin also makes
// an answer that changes nothing as durable as a change.
func (u *Unit) Pin(row Row) {
	if s := u.slot(row.Place().Key()); s != nil && s.stored.Version != 0 {
		s.pinned = true
	}
}

func (u *Unit) touch(row Row) *slot {
	key := row.Place().Key()
	s := u.slot(key)
	if s == nil {
		s = u.add(&slot{stored: store.Record{Key: key}})
	}
	s.dirty = true
	return s
}

// IsNew reports whether a row that the unit has put is not in the store yet.
func (u *Unit) IsNew(row Row) bool {
	s := u.slot(row.Place().Key())
	return s != nil && s.stored.Version == 0
}

// Room is how many more rows the commit is sure to have room for.
func (u *Unit) Room() int { return store.MaxWrites - len(u.slots) }

// Context is the caller's, for a read that the unit does not track.
func (u *Unit) Context() context.Context { return u.ctx }

// NewID returns an id whose time is the unit's.
func (u *Unit) NewID(prefix ids.Prefix) string { return u.core.IDs().New(prefix, u.Now) }

// Joined reports whether the unit commits into a host's transaction, which may
// yet be rolled back.
func (u *Unit) Joined() bool { return kernel.Joined(u.ctx) }

// AfterCommit runs f in the caller's goroutine if this attempt commits.
func (u *Unit) AfterCommit(f func(context.Context)) { u.after = append(u.after, f) }

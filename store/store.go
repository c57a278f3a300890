// Package store is the contract between the library and a database: three
// methods over versioned records.
//
// Most hosts use [github.com/onramp/onramp/store/sqlite] or
// [github.com/onramp/onramp/store/postgres]. To use another database,
// implement [Store] and run [github.com/onramp/onramp/store/storetest]
// on it.
//
// The structs here will never gain a field, because a host's store would
// silently ignore it. New kinds of record will appear in any release, so a store
// must keep records of whatever kind it is given.
package store

import (
	"context"
	"errors"
	"time"
)

var (
	// ErrNotFound is returned by Get for a key with no record.
	ErrNotFound = errors.New("store: record not found")
	// ErrConflict is returned by Commit when a record was not at the version
	// that a write expected. Nothing was written.
	ErrConflict = errors.New("store: version conflict")
)

// MaxWrites is the most writes that the library puts in one commit.
const MaxWrites = 1000

// Store keeps records. It is safe for concurrent use, a read sees every commit
// that returned before it began, and every method gives up when its context ends.
// The records that it returns are the caller's to keep and to change.
type Store interface {
	// Get returns the record at key, or an error that wraps ErrNotFound.
	Get(ctx context.Context, key Key) (Record, error)

	// List returns the records that match query, in the order that it asks for.
	List(ctx context.Context, query Query) ([]Record, error)

	// Commit applies all the writes durably, or none. There are at most
	// MaxWrites, and no key appears twice. The slice, which may be empty, is not
	// the store's to change or keep.
	//
	// An error that wraps ErrConflict promises that nothing was written. After
	// any other error the outcome is unknown, so a store must not send a commit
	// again unless it knows that the first did not land.
	Commit(ctx context.Context, writes []Write) error
}

// Tx is a Store that works inside one of the host's database transactions, for
// onramp.WithTx. It is a type of its own so that the store itself, whose commits
// would outlive a rollback, cannot be passed by mistake.
type Tx struct {
	Store
}

// Key names a record. Both parts are UTF-8 without NUL, at most 255 bytes, and
// compared bytewise.
type Key struct {
	Kind string
	ID   string
}

// Record is one stored value, with the fields that queries select on.
type Record struct {
	Key
	// Version is random and nonzero, and may be negative. The writer chooses it.
	Version int64
	// Owner and Status are text like the parts of a Key, and may be empty.
	Owner  string
	Status string
	// Due is when the record next needs work, or zero for never. It is kept to
	// the microsecond and comes back in UTC.
	Due time.Time
	// Data is opaque, and comes back byte for byte.
	Data []byte
}

// Write replaces or deletes one record, on condition that it has not changed.
type Write struct {
	Record
	// Prev is the version that the writer read. Zero means that the record must
	// not exist.
	Prev int64
	// Delete removes the record. Only Key and Prev, which is then nonzero, count.
	Delete bool
}

// Query selects records of one kind. Every other filter is off at its zero value.
type Query struct {
	Kind  string
	Owner string
	// Statuses matches records that have any of these.
	Statuses []string
	// After and Before are exclusive bounds on the ID.
	After  string
	Before string
	// DueBy matches records whose Due is set and not later than this.
	DueBy time.Time
	// ByDue matches only records whose Due is set, and orders them by Due and
	// then ID, both ascending. Otherwise the order is by ID, descending.
	ByDue bool
	// Limit is the most records to return, and is always positive.
	Limit int
}

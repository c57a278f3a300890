package kernel

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/onramp/onramp/store"
)

// maxNoted bounds the memory that damage can take. What is left out is noted
// when it is next met.
const maxNoted = 100

// Unreadable is a stored record that cannot be decoded.
type Unreadable struct {
	Record store.Record
	Cause  error
}

func (e *Unreadable) Error() string {
	return fmt.Sprintf("%s %s is unreadable: %v", e.Record.Kind, e.Record.ID, e.Cause)
}

func (e *Unreadable) Unwrap() error { return e.Cause }

// noted keeps unreadable records for the worker to report, as a read never writes.
type noted struct {
	mu      sync.Mutex
	records []*Unreadable
}

// NoteUnreadable remembers the record that err names, and reports whether err
// is an *Unreadable.
func (c *Core) NoteUnreadable(err error) bool {
	bad, ok := errors.AsType[*Unreadable](err)
	if !ok {
		return false
	}
	n := &c.noted
	n.mu.Lock()
	defer n.mu.Unlock()
	known := slices.ContainsFunc(n.records, func(other *Unreadable) bool { return other.Record.Key == bad.Record.Key })
	if !known && len(n.records) < maxNoted {
		n.records = append(n.records, bad)
	}
	return true
}

// TakeUnreadable returns the records noted since it was last called.
func (c *Core) TakeUnreadable() []*Unreadable {
	n := &c.noted
	n.mu.Lock()
	defer n.mu.Unlock()
	records := n.records
	n.records = nil
	return records
}

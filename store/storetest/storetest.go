// Package storetest checks that a [store.Store] keeps its contract.
//
// It cannot see whether a commit survives a power cut, or whether a store sends
// a commit twice after losing the reply. Test those against your own database.
package storetest

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/onramp/onramp/store"
)

// Run runs the conformance suite, as one subtest for each part of the contract.
// Each subtest calls open once, which must return an empty store and may
// register its cleanup on the t that it is given.
func Run(t *testing.T, open func(t *testing.T) store.Store) {
	t.Helper()
	for _, c := range checks() {
		t.Run(c.name, func(t *testing.T) {
			st := open(t)
			ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
			defer cancel()
			if err := c.run(subject{ctx, st}); err != nil {
				t.Error(err)
			}
		})
	}
}

// A check returns its finding, so that the suite itself can be tested.
type check struct {
	name string
	run  func(subject) error
}

func checks() []check {
	return []check{
		{"NotFound", checkNotFound},
		{"Text", checkText},
		{"DistinctKeys", checkDistinctKeys},
		{"Versions", checkVersions},
		{"Due", checkDue},
		{"Data", checkData},
		{"Replace", checkReplace},
		{"Conflicts", checkConflicts},
		{"DeleteAndRecreate", checkRecreate},
		{"Atomic", checkAtomic},
		{"CommitSizes", checkCommitSizes},
		{"Aliasing", checkAliasing},
		{"EndedContext", checkEndedContext},
		{"Order", checkOrder},
		{"Filters", checkFilters},
		{"LongLists", checkLongLists},
		{"OneWinner", checkOneWinner},
		{"OppositeOrders", checkOppositeOrders},
		{"Isolation", checkIsolation},
	}
}

// subject is the store under test, with assertions.
type subject struct {
	ctx context.Context
	store.Store
}

// commit expects the writes to be applied.
func (s subject) commit(writes ...store.Write) error {
	if err := s.Commit(s.ctx, writes); err != nil {
		return fmt.Errorf("Commit of %d writes: %w", len(writes), err)
	}
	return nil
}

// conflict expects the writes to be refused.
func (s subject) conflict(what string, writes ...store.Write) error {
	return wantError("Commit of "+what, s.Commit(s.ctx, writes), store.ErrConflict)
}

// has expects Get to return each record.
func (s subject) has(records ...store.Record) error {
	for _, want := range records {
		got, err := s.Get(s.ctx, want.Key)
		if err == nil {
			err = same([]store.Record{want}, []store.Record{got})
		}
		if err != nil {
			return fmt.Errorf("Get %q: %w", want.Key, err)
		}
	}
	return nil
}

// lacks expects Get to find nothing.
func (s subject) lacks(key store.Key) error {
	_, err := s.Get(s.ctx, key)
	return wantError(fmt.Sprintf("Get %q", key), err, store.ErrNotFound)
}

// lists expects List to return exactly these records.
func (s subject) lists(q store.Query, want ...store.Record) error {
	got, err := s.List(s.ctx, q)
	if err == nil {
		err = same(want, got)
	}
	if err != nil {
		return fmt.Errorf("List %+v: %w", q, err)
	}
	return nil
}

// keeps expects new records of one kind to come back from Get and from List.
func (s subject) keeps(records ...store.Record) error {
	return first(s.commit(inserts(records)...), s.has(records...), s.agrees(records, all(records[0].Kind)))
}

// same reports the first difference, since a list can be long.
func same(want, got []store.Record) error {
	for i, r := range got[:min(len(want), len(got))] {
		if !r.Due.IsZero() && r.Due.Location() != time.UTC {
			return fmt.Errorf("the Due of %q is in %v, want UTC", r.Key, r.Due.Location())
		}
		if w := want[i]; w.Key != r.Key || w.Version != r.Version || w.Owner != r.Owner || w.Status != r.Status ||
			!w.Due.Equal(r.Due) || string(w.Data) != string(r.Data) {
			return fmt.Errorf("record %d of %d is\n%s\nwant %d, with\n%s", i+1, len(got), show(r), len(want), show(w))
		}
	}
	if len(got) != len(want) {
		return fmt.Errorf("got %d records, want %d", len(got), len(want))
	}
	return nil
}

func show(r store.Record) string {
	return fmt.Sprintf("\t%q version %d, owner %q, status %q, due %v, %d bytes: %.80q",
		r.Key, r.Version, r.Owner, r.Status, r.Due, len(r.Data), r.Data)
}

func wantError(what string, got, want error) error {
	switch {
	case got == nil:
		return fmt.Errorf("%s succeeded, want an error that wraps %q", what, want.Error())
	case !errors.Is(got, want):
		return fmt.Errorf("%s: %w; want an error that wraps %q", what, got, want.Error())
	}
	return nil
}

// first returns the first failure among steps, which have all run in order.
func first(steps ...error) error {
	for _, err := range steps {
		if err != nil {
			return err
		}
	}
	return nil
}

// Package memory is a [store.Store] that lives in the process, for tests,
// simulations and demos. Nothing in it survives a restart.
package memory

import (
	"bytes"
	"context"
	"sync"
	"time"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/contract"
)

// Store keeps records in memory. Make one with [New].
type Store struct {
	mu      sync.RWMutex
	records map[store.Key]*store.Record
	indexes map[group]*index
}

var _ store.Store = (*Store)(nil)

// New returns an empty store.
func New() *Store {
	return &Store{records: map[store.Key]*store.Record{}, indexes: map[group]*index{}}
}

// Get implements [store.Store].
func (s *Store) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if err := ctx.Err(); err != nil {
		return store.Record{}, err
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	r, ok := s.records[key]
	if !ok {
		return store.Record{}, store.ErrNotFound
	}
	found := *r
	found.Data = bytes.Clone(r.Data)
	return found, nil
}

// List implements [store.Store].
func (s *Store) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return contract.List(ctx, query, s.scan)
}

func (s *Store) scan(_ context.Context, q store.Query) ([]store.Record, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	var found []store.Record
	for _, g := range groupsFor(q) {
		if ix, ok := s.indexes[g]; ok {
			found = append(found, ix.find(q)...)
		}
	}
	found = contract.Page(q, found)
	for i := range found {
		found[i].Data = bytes.Clone(found[i].Data)
	}
	return found, nil
}

// Commit implements [store.Store].
func (s *Store) Commit(ctx context.Context, writes []store.Write) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	writes, err := contract.Sorted(writes)
	if err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, w := range writes {
		var version int64
		if r, ok := s.records[w.Key]; ok {
			version = r.Version
		}
		if version != w.Prev {
			return store.ErrConflict
		}
	}
	for _, w := range writes {
		if w.Prev != 0 {
			s.remove(s.records[w.Key])
		}
		if !w.Delete {
			s.add(w.Record)
		}
	}
	return nil
}

func (s *Store) add(r store.Record) {
	r.Data = bytes.Clone(r.Data)
	r.Due = r.Due.UTC().Truncate(time.Microsecond)
	s.records[r.Key] = &r
	for g := range groupsOf(&r) {
		ix, ok := s.indexes[g]
		if !ok {
			ix = &index{byDue: g.byDue}
			s.indexes[g] = ix
		}
		ix.add(&r)
	}
}

func (s *Store) remove(r *store.Record) {
	delete(s.records, r.Key)
	for g := range groupsOf(r) {
		ix := s.indexes[g]
		if ix.remove(r); len(ix.runs) == 0 {
			delete(s.indexes, g)
		}
	}
}

package wallethost

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
)

// Store is a store in memory that can go back to a backup.
type Store struct {
	inner  atomic.Pointer[memory.Store]
	listed atomic.Int64

	mu  sync.Mutex
	log [][]store.Write
}

// NewStore returns an empty store.
func NewStore() *Store {
	s := &Store{}
	s.inner.Store(memory.New())
	return s
}

// Get implements store.Store.
func (s *Store) Get(ctx context.Context, key store.Key) (store.Record, error) {
	return s.inner.Load().Get(ctx, key)
}

// List implements store.Store.
func (s *Store) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	records, err := s.inner.Load().List(ctx, query)
	s.listed.Add(int64(len(records)))
	return records, err
}

// Listed counts the records that List has returned.
func (s *Store) Listed() int64 { return s.listed.Load() }

// Commit implements store.Store.
func (s *Store) Commit(ctx context.Context, writes []store.Write) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.inner.Load().Commit(ctx, writes)
	if err == nil {
		s.log = append(s.log, append([]store.Write(nil), writes...))
	}
	return err
}

// Backup returns a function that undoes every later commit.
func (s *Store) Backup() (restore func() error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	kept := s.log[:len(s.log):len(s.log)]
	return func() error {
		s.mu.Lock()
		defer s.mu.Unlock()
		restored := memory.New()
		for _, writes := range kept {
			if err := restored.Commit(context.Background(), writes); err != nil {
				return err
			}
		}
		s.inner.Store(restored)
		s.log = kept
		return nil
	}
}

// History returns every write since the store was empty.
func (s *Store) History() (writes []store.Write) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, commit := range s.log {
		writes = append(writes, commit...)
	}
	return writes
}

// Faulty is one process's way to a store.
type Faulty struct {
	store.Store
	// Around makes each commit, or fails it before or after it has landed.
	Around func(ctx context.Context, writes []store.Write, commit func() error) error
}

// Commit implements store.Store.
func (f Faulty) Commit(ctx context.Context, writes []store.Write) error {
	return f.Around(ctx, writes, func() error { return f.Store.Commit(ctx, writes) })
}

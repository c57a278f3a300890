package flowtest

import (
	"context"
	"sync/atomic"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Counted is a store that counts its work, for tests of what a call costs.
type Counted struct {
	store.Store
	Gets, Lists, Commits atomic.Int64
	// Listed is how many records the lists returned.
	Listed atomic.Int64
}

// Reset sets every count to zero.
func (s *Counted) Reset() {
	for _, count := range []*atomic.Int64{&s.Gets, &s.Lists, &s.Commits, &s.Listed} {
		count.Store(0)
	}
}

// Get is counted, unless it is the look at the store's format that a core takes every second.
func (s *Counted) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if key.Kind != kernel.KindFormat {
		s.Gets.Add(1)
	}
	return s.Store.Get(ctx, key)
}

// List is counted, and so are its records.
func (s *Counted) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	records, err := s.Store.List(ctx, query)
	s.Lists.Add(1)
	s.Listed.Add(int64(len(records)))
	return records, err
}

// Commit is counted.
func (s *Counted) Commit(ctx context.Context, writes []store.Write) error {
	s.Commits.Add(1)
	return s.Store.Commit(ctx, writes)
}

package sandboxhttp

import (
	"context"
	"errors"
	"math/rand/v2"

	"github.com/onramp/onramp/store"
)

// setting is a value that every instance on a store shares.
type setting struct {
	store store.Store
	name  string
}

// read returns a record with no data if the setting was never written.
func (s setting) read(ctx context.Context) (store.Record, error) {
	key := store.Key{Kind: "sandbox.server", ID: s.name}
	record, err := s.store.Get(ctx, key)
	if errors.Is(err, store.ErrNotFound) {
		return store.Record{Key: key}, nil
	}
	return record, err
}

// update stores and returns what edit makes of the value. Each conflict is
// another writer's success, so it tries again until ctx ends.
func (s setting) update(ctx context.Context, edit func([]byte) ([]byte, error)) ([]byte, error) {
	for {
		record, err := s.read(ctx)
		if err != nil {
			return nil, err
		}
		write := store.Write{Record: record, Prev: record.Version}
		write.Version = rand.Int64() | 1
		if write.Data, err = edit(record.Data); err != nil {
			return nil, err
		}
		if err := s.store.Commit(ctx, []store.Write{write}); !errors.Is(err, store.ErrConflict) {
			return write.Data, err
		}
	}
}

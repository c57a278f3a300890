package main

import (
	"context"
	"errors"
	"math/rand/v2"
	"strings"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/store/sqlite"
)

// openStore never quotes a connection string, which may hold a password.
func openStore(ctx context.Context, where string) (st store.Store, closeStore func(), err error) {
	switch {
	case where == "memory":
		return memory.New(), func() {}, nil
	case strings.HasPrefix(where, "postgres://"), strings.HasPrefix(where, "postgresql://"):
		return openPostgres(ctx, where)
	case strings.Contains(where, "://"), strings.Contains(where, "password="):
		return nil, nil, errors.New("must be memory, a SQLite file or a postgres:// URL")
	}
	file, err := sqlite.Open(ctx, where)
	if err != nil {
		return nil, nil, err
	}
	return file, func() { _ = file.Close() }, nil // every commit is already on disk
}

func openPostgres(ctx context.Context, url string) (store.Store, func(), error) {
	pool, err := pgxpool.New(ctx, url)
	if err != nil {
		return nil, nil, errors.New("is not a valid postgres:// URL")
	}
	st, err := postgres.New(ctx, pool, postgres.Config{})
	if err != nil {
		pool.Close()
		return nil, nil, err
	}
	return st, pool.Close, nil
}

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

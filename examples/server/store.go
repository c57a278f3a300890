package main

import (
	"context"
	"errors"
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

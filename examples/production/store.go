package main

import (
	"context"
	"errors"
	"log/slog"
	"strings"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/store/sqlite"
)

// openStore never quotes a connection string, which may hold a password.
func openStore(ctx context.Context, database string, log *slog.Logger) (st store.Store, closeStore func(), err error) {
	if path, ok := strings.CutPrefix(database, "sqlite:"); ok {
		file, err := sqlite.Open(ctx, path)
		if err != nil {
			return nil, nil, err
		}
		return file, func() { _ = file.Close() }, nil // every commit is already on disk
	}
	pool, err := pgxpool.New(ctx, database)
	if err != nil {
		return nil, nil, errors.New("must be a postgres:// URL, or sqlite: and a file's path")
	}
	if st, err = postgres.New(ctx, pool, postgres.Config{Logger: log}); err != nil {
		pool.Close()
		return nil, nil, err
	}
	return st, pool.Close, nil
}

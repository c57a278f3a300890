package main

import (
	"context"
	"log"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store/postgres"
)

const (
	callers = 16
	// connections leaves room for every side's workers beside its callers.
	connections = 2 * callers
)

// lab is the one durable database, and the one pool, that every side uses.
type lab struct {
	server *pgtest.Server
	pool   *pgxpool.Pool
	scale  float64
}

func openLab(ctx context.Context, scale float64) (*lab, error) {
	server, err := pgtest.Start(ctx, pgtest.Options{Fsync: true})
	if err != nil {
		return nil, err
	}
	l := &lab{server: server, scale: scale}
	if err := l.connect(ctx); err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

func (l *lab) connect(ctx context.Context) error {
	config, err := pgxpool.ParseConfig(l.server.URL())
	if err != nil {
		return err
	}
	config.MaxConns = connections
	if l.pool, err = pgxpool.NewWithConfig(ctx, config); err != nil {
		return err
	}
	var version, fsync, synchronous string
	err = l.pool.QueryRow(ctx, `SELECT current_setting('server_version'), current_setting('fsync'), current_setting('synchronous_commit')`).
		Scan(&version, &fsync, &synchronous)
	log.Printf("PostgreSQL %s, fsync %s, synchronous_commit %s", version, fsync, synchronous)
	return err
}

func (l *lab) close() {
	if l.pool != nil {
		l.pool.Close()
	}
	_ = l.server.Stop()
}

// count scales the size of a measurement.
func (l *lab) count(n int) int { return max(int(float64(n)*l.scale), callers) }

func (l *lab) store(ctx context.Context, schema string) (*postgres.Store, error) {
	return postgres.New(ctx, l.pool, postgres.Config{Schema: schema})
}

func (l *lab) host(ctx context.Context, schema string) (*host, error) {
	st, err := l.store(ctx, schema)
	if err != nil {
		return nil, err
	}
	return newHost(st)
}

// drop removes schemas, so that their vacuum does not disturb the next part.
func (l *lab) drop(ctx context.Context, schemas ...string) error {
	for _, schema := range schemas {
		if _, err := l.pool.Exec(ctx, "DROP SCHEMA "+schema+" CASCADE"); err != nil {
			return err
		}
	}
	return nil
}

func (l *lab) number(ctx context.Context, sql string) (n int, err error) {
	err = l.pool.QueryRow(ctx, sql).Scan(&n)
	return n, err
}

package main

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/bench/shop"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store/postgres"
)

const (
	callers = 16
	// connections leaves room for every side's workers beside its callers.
	connections = 2 * callers
)

// lab is the one durable database that every side uses.
type lab struct {
	server   *pgtest.Server
	dir      string // for programs and files
	cleanups []func()
	pool     *pgxpool.Pool
	scale    float64
}

func openLab(ctx context.Context, scale float64) (*lab, error) {
	server, err := pgtest.Start(ctx, pgtest.Options{Fsync: true, Settings: []string{"max_connections=250"}})
	if err != nil {
		return nil, err
	}
	l := &lab{server: server, scale: scale, cleanups: []func(){func() { _ = server.Stop() }}}
	if err := l.connect(ctx); err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

func (l *lab) url() string { return fmt.Sprint(l.server.URL(), "&pool_max_conns=", connections) }

func (l *lab) connect(ctx context.Context) (err error) {
	if l.dir, err = os.MkdirTemp("", "onramp-bench-"); err != nil {
		return err
	}
	l.cleanups = append(l.cleanups, func() { _ = os.RemoveAll(l.dir) })
	if l.pool, err = pgxpool.New(ctx, l.url()); err != nil {
		return err
	}
	l.cleanups = append(l.cleanups, l.pool.Close)
	var version, fsync, synchronous string
	err = l.pool.QueryRow(ctx, `SELECT current_setting('server_version'), current_setting('fsync'), current_setting('synchronous_commit')`).
		Scan(&version, &fsync, &synchronous)
	log.Printf("PostgreSQL %s, fsync %s, synchronous_commit %s", version, fsync, synchronous)
	return err
}

func (l *lab) close() {
	for _, cleanup := range slices.Backward(l.cleanups) {
		cleanup()
	}
}

// count scales the size of a measurement.
func (l *lab) count(n int) int { return max(int(float64(n)*l.scale), callers) }

func (l *lab) store(ctx context.Context, schema string) (*postgres.Store, error) {
	return postgres.New(ctx, l.pool, postgres.Config{Schema: schema})
}

// shop returns the production set-up in this process.
func (l *lab) shop(ctx context.Context, schema string) (*shop.Shop, error) {
	st, err := l.store(ctx, schema)
	if err != nil {
		return nil, err
	}
	return shop.New(st, true)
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

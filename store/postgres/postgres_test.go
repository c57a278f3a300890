package postgres_test

import (
	"context"
	"crypto/rand"
	"database/sql"
	"database/sql/driver"
	"os"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/workload"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/store/storetest"
)

var server pgtest.Shared

func TestMain(m *testing.M) { os.Exit(server.Run(m)) }

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, pool *pgxpool.Pool, schema string) *postgres.Store {
	t.Helper()
	st, err := postgres.New(t.Context(), pool, postgres.Config{Schema: schema})
	must(t, err)
	return st
}

func openSQL(t testing.TB, db *sql.DB, schema string) *postgres.Store {
	t.Helper()
	st, err := postgres.NewSQL(t.Context(), db, postgres.Config{Schema: schema})
	must(t, err)
	return st
}

func tunedPool(t testing.TB, url string, tune func(*pgxpool.Config)) *pgxpool.Pool {
	t.Helper()
	config, err := pgxpool.ParseConfig(url)
	must(t, err)
	tune(config)
	return pgtest.ConnectConfig(t, config)
}

func connector(t testing.TB, url string) driver.Connector {
	t.Helper()
	config, err := pgx.ParseConfig(url)
	must(t, err)
	return stdlib.GetConnector(*config)
}

func sqlDB(t testing.TB, c driver.Connector) *sql.DB {
	db := sql.OpenDB(c)
	db.SetMaxOpenConns(4)
	db.SetMaxIdleConns(4)
	t.Cleanup(func() { must(t, db.Close()) })
	return db
}

// wrapper hides the pgx connection, as a tracing driver does.
type wrapper struct{ driver.Connector }

type wrappedConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ExecerContext
	driver.QueryerContext
	driver.NamedValueChecker
	driver.SessionResetter
}

func (w wrapper) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := w.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return struct{ wrappedConn }{conn.(wrappedConn)}, nil
}

type opener func(t *testing.T, url, schema string) store.Store

// pools are the ways in which a host hands over its connections.
func pools() map[string]opener {
	return map[string]opener{
		"pgxpool": func(t *testing.T, url, schema string) store.Store {
			return open(t, pgtest.Connect(t, url), schema)
		},
		"sql.DB": func(t *testing.T, url, schema string) store.Store {
			return openSQL(t, sqlDB(t, connector(t, url)), schema)
		},
		"wrapped sql.DB": func(t *testing.T, url, schema string) store.Store {
			return openSQL(t, sqlDB(t, wrapper{connector(t, url)}), schema)
		},
	}
}

func TestConformance(t *testing.T) {
	inTx := func(begin beginner) opener {
		return func(t *testing.T, url, schema string) store.Store { return begin(t, url, schema, "READ COMMITTED") }
	}
	tests := []struct {
		name    string
		open    opener
		bounced bool
	}{
		{"pgxpool", pools()["pgxpool"], false},
		{"sql.DB", pools()["sql.DB"], false},
		{"pgxpool through PgBouncer", pools()["pgxpool"], true},
		{"pgx.Tx", inTx(beginPgx), false},
		{"sql.Tx through PgBouncer", inTx(beginSQL), true},
	}
	for _, tt := range tests {
		t.Run(tt.name, func(t *testing.T) {
			url := server.URL(t)
			if tt.bounced {
				url = pgtest.PgBouncer(t, url)
			}
			storetest.Run(t, func(t *testing.T) store.Store { return tt.open(t, url, server.Schema(t)) })
		})
	}
}

func BenchmarkPurchase(b *testing.B) {
	url := pgtest.Private(b, pgtest.Options{Fsync: true}).URL()
	for _, route := range []string{"direct", "PgBouncer"} {
		b.Run(route, func(b *testing.B) {
			if route == "PgBouncer" {
				url = pgtest.PgBouncer(b, url)
			}
			pool := tunedPool(b, url, func(c *pgxpool.Config) { c.MaxConns = 16 })
			workload.Benchmark(b, func(b *testing.B) store.Store { return open(b, pool, rand.Text()) })
		})
	}
}

package integration

import (
	"context"
	"database/sql"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
)

var stores flowtest.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

// openPostgres returns a store, and a pool whose search path is its schema.
func openPostgres(t *testing.T) (*postgres.Store, *sql.DB) {
	schema, config := stores.Schema(t), flowtest.Must(pgx.ParseConfig(stores.URL(t)))(t)
	config.RuntimeParams["search_path"] = schema
	db := stdlib.OpenDB(*config)
	t.Cleanup(func() { _ = db.Close() })
	return flowtest.Must(postgres.NewSQL(t.Context(), db, postgres.Config{Schema: schema}))(t), db
}

func openAt(t *testing.T, url string) *postgres.Store {
	return flowtest.Must(postgres.New(t.Context(), pgtest.Connect(t, url), postgres.Config{}))(t)
}

func eachDatabase(t *testing.T, test func(*testing.T, store.Store, *sql.DB)) {
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		st := flowtest.SQLite(t, filepath.Join(t.TempDir(), "onramp.db"))
		test(t, st, st.DB())
	})
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		st, db := openPostgres(t)
		test(t, st, db)
	})
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func value[T any](t *testing.T, db *sql.DB, query string, args ...any) (result T) {
	t.Helper()
	check(t, db.QueryRowContext(t.Context(), query, args...).Scan(&result))
	return result
}

// run keeps the worker going until the returned function is called or the test ends.
func run(env *flowtest.Env) (stop func()) {
	ctx, cancel := context.WithCancel(env.T.Context())
	var running sync.WaitGroup
	running.Go(func() { _ = env.Core.Run(ctx) })
	stop = func() { cancel(); running.Wait() }
	env.T.Cleanup(stop)
	return stop
}

func await[T any](t *testing.T, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(time.Minute):
		t.Fatal("nothing arrived")
	}
	return value
}

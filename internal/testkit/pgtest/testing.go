package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/internal/testkit/testenv"
)

// Env is the environment variable that holds the URL of a server to use in
// place of a private one.
const Env = "ONRAMP_TEST_POSTGRES"

// Shared is one server for all the tests of a package: the one that [Env] names,
// or else a private one, started on first use. The zero value is ready:
//
//	var server pgtest.Shared
//
//	func TestMain(m *testing.M) { os.Exit(server.Run(m)) }
//
//	st, err := postgres.New(ctx, server.Pool(t), postgres.Config{Schema: server.Schema(t)})
type Shared struct {
	once   sync.Once
	server *Server
	err    error
}

// Run runs the tests, stops the server if they started one, and returns the
// exit code.
func (s *Shared) Run(m *testing.M) int {
	code := m.Run()
	if s.server != nil {
		_ = s.server.Stop() // a directory left behind fails no test
	}
	return code
}

// URL returns the server's connection string.
func (s *Shared) URL(t testing.TB) string {
	t.Helper()
	if url := os.Getenv(Env); url != "" {
		return url
	}
	s.once.Do(func() { s.server, s.err = Start(context.Background(), Options{}) })
	require(t, s.err, "PostgreSQL", "install it, or set "+Env+" to the URL of a server")
	return s.server.URL()
}

// Pool returns a new pool on the server, which is closed when the test ends.
func (s *Shared) Pool(t testing.TB) *pgxpool.Pool {
	t.Helper()
	return Connect(t, s.URL(t))
}

// Schema returns an unused schema name. If the test creates that schema, it is
// dropped when the test ends.
func (s *Shared) Schema(t testing.TB) string {
	t.Helper()
	name := "test_" + strings.ToLower(rand.Text())
	s.DropLater(t, name)
	return name
}

// DropLater drops a schema, if it exists, when the test ends.
func (s *Shared) DropLater(t testing.TB, schema string) {
	t.Helper()
	pool := s.Pool(t)
	t.Cleanup(func() {
		drop := "DROP SCHEMA IF EXISTS " + pgx.Identifier{schema}.Sanitize() + " CASCADE"
		if _, err := pool.Exec(context.Background(), drop); err != nil {
			t.Errorf("drop schema %q: %v", schema, err)
		}
	})
}

// Connect returns a pool with pgx's default settings, which is closed when the
// test ends.
func Connect(t testing.TB, url string) *pgxpool.Pool {
	t.Helper()
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		t.Fatal(err)
	}
	return ConnectConfig(t, config)
}

// ConnectConfig is Connect with settings.
func ConnectConfig(t testing.TB, config *pgxpool.Config) *pgxpool.Pool {
	t.Helper()
	pool, err := pgxpool.NewWithConfig(context.Background(), config)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(pool.Close)
	return pool
}

// Private starts a server for this test alone, whatever [Env] says.
func Private(t testing.TB, options Options) *Server {
	t.Helper()
	server, err := Start(t.Context(), options)
	require(t, err, "PostgreSQL", "install it; this test needs a server of its own")
	stopLater(t, server.Stop)
	return server
}

// PgBouncer starts a [Bouncer] in front of url for this test, and returns its URL.
func PgBouncer(t testing.TB, url string) string {
	t.Helper()
	bouncer, err := StartBouncer(t.Context(), url)
	require(t, err, "PgBouncer", "install the pgbouncer package")
	stopLater(t, bouncer.Stop)
	return bouncer.URL()
}

func stopLater(t testing.TB, stop func() error) {
	t.Cleanup(func() {
		if err := stop(); err != nil {
			t.Error(err)
		}
	})
}

func require(t testing.TB, err error, program, hint string) {
	t.Helper()
	if errors.Is(err, ErrNotInstalled) {
		testenv.Missing(t, program, hint)
	}
	if err != nil {
		t.Fatal(err)
	}
}

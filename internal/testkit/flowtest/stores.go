// Package flowtest is the harness of the flow tests: a sandbox on each store,
// short forms of the steps that tests share, and forced interleavings.
package flowtest

import (
	"path/filepath"
	"testing"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/internal/testkit/testenv"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/store/sqlite"
)

// Stores opens empty stores of every sort. A test package declares one, and
// calls Run from TestMain so that its tests share one PostgreSQL server.
type Stores struct {
	pgtest.Shared
}

// Open returns an empty store that lasts as long as the test.
type Open func(*testing.T) store.Store

// Each runs test as a parallel subtest for each sort of store. Under the race
// detector it uses only the memory store: the SQL stores meet the detector in
// their own tests and in the integration suite.
func (s *Stores) Each(t *testing.T, test func(*testing.T, Open)) {
	t.Helper()
	for _, sort := range []struct {
		name string
		open Open
	}{
		{"memory", Memory},
		{"sqlite", func(t *testing.T) store.Store { return SQLite(t, filepath.Join(t.TempDir(), "onramp.db")) }},
		{"postgres", func(t *testing.T) store.Store { return s.Postgres(t) }},
	} {
		if testenv.Race && sort.name != "memory" {
			continue
		}
		t.Run(sort.name, func(t *testing.T) {
			t.Parallel()
			test(t, sort.open)
		})
	}
}

// InSandbox runs a parallel test in a new sandbox on each sort of store.
func (s *Stores) InSandbox(t *testing.T, test func(*testing.T, *Env), customize ...func(*sandbox.Wiring)) {
	t.Helper()
	t.Parallel()
	s.Each(t, func(t *testing.T, open Open) { test(t, New(t, open(t), customize...)) })
}

// Memory is the Open of the memory store.
func Memory(*testing.T) store.Store { return memory.New() }

// SQLite opens a file, and closes it when the test ends.
func SQLite(t *testing.T, path string) *sqlite.Store {
	t.Helper()
	st, err := sqlite.Open(t.Context(), path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = st.Close() })
	return st
}

// Postgres returns a store in a schema of its own.
func (s *Stores) Postgres(t *testing.T) *postgres.Store {
	t.Helper()
	st, err := postgres.New(t.Context(), s.Pool(t), postgres.Config{Schema: s.Schema(t)})
	if err != nil {
		t.Fatal(err)
	}
	return st
}

package sqlite_test

import (
	"database/sql"
	"path/filepath"
	"testing"

	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/internal/workload"
	"github.com/onramp/onramp/store/sqlite"
	"github.com/onramp/onramp/store/storetest"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func tempFile(t testing.TB) string { return filepath.Join(t.TempDir(), "onramp.db") }

func open(t testing.TB, path string) *sqlite.Store {
	t.Helper()
	st, err := sqlite.Open(t.Context(), path)
	must(t, err)
	t.Cleanup(func() { must(t, st.Close()) })
	return st
}

func begin(t *testing.T, st *sqlite.Store) *sql.Tx {
	t.Helper()
	tx, err := st.DB().Begin()
	must(t, err)
	t.Cleanup(func() { _ = tx.Rollback() })
	return tx
}

func TestConformance(t *testing.T) {
	storetest.Run(t, func(t *testing.T) store.Store { return open(t, tempFile(t)) })
}

func TestConformanceInTransaction(t *testing.T) {
	storetest.Run(t, func(t *testing.T) store.Store {
		st := open(t, tempFile(t))
		return st.Tx(begin(t, st))
	})
}

func BenchmarkPurchase(b *testing.B) {
	workload.Benchmark(b, func(b *testing.B) store.Store { return open(b, tempFile(b)) })
}

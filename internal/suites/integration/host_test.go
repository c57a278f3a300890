package integration

import (
	"context"
	"database/sql"
	"path/filepath"
	"testing"

	"github.com/jackc/pgx/v5"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// host is an application that shares its database with the library.
type host struct {
	store store.Store
	db    *sql.DB
	begin func(sql.IsolationLevel) hostTx
}

type hostTx struct {
	ctx              context.Context // carries the transaction
	store            store.Store
	exec             func(statement string) error
	commit, rollback func() error
}

func sqlHost(t *testing.T, st store.Store, db *sql.DB, join func(*sql.Tx) store.Tx) host {
	return host{st, db, func(level sql.IsolationLevel) hostTx {
		tx := flowtest.Must(db.BeginTx(t.Context(), &sql.TxOptions{Isolation: level}))(t)
		t.Cleanup(func() { _ = tx.Rollback() })
		exec := func(statement string) error { _, err := tx.ExecContext(t.Context(), statement); return err }
		joined := join(tx)
		return hostTx{onramp.WithTx(t.Context(), joined), joined, exec, tx.Commit, tx.Rollback}
	}}
}

func eachPostgresHost(t *testing.T, test func(*testing.T, host)) {
	t.Run("postgres/sql", func(t *testing.T) {
		t.Parallel()
		st, db := openPostgres(t)
		test(t, sqlHost(t, st, db, st.SQLTx))
	})
	t.Run("postgres/pgx", func(t *testing.T) {
		t.Parallel()
		st, db := openPostgres(t)
		pool, ctx := stores.Pool(t), context.WithoutCancel(t.Context())
		test(t, host{st, db, func(level sql.IsolationLevel) hostTx {
			tx := flowtest.Must(pool.BeginTx(ctx, pgx.TxOptions{IsoLevel: map[sql.IsolationLevel]pgx.TxIsoLevel{
				sql.LevelReadCommitted: pgx.ReadCommitted, sql.LevelRepeatableRead: pgx.RepeatableRead, sql.LevelSerializable: pgx.Serializable,
			}[level]}))(t)
			t.Cleanup(func() { _ = tx.Rollback(ctx) })
			exec := func(statement string) error { _, err := tx.Exec(ctx, statement); return err }
			check(t, exec("SET LOCAL search_path = "+value[string](t, db, "SELECT current_schema()")))
			joined := st.Tx(tx)
			return hostTx{onramp.WithTx(ctx, joined), joined, exec, func() error { return tx.Commit(ctx) }, func() error { return tx.Rollback(ctx) }}
		}})
	})
}

func eachHost(t *testing.T, test func(*testing.T, host)) {
	eachPostgresHost(t, test)
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		st := flowtest.SQLite(t, filepath.Join(t.TempDir(), "onramp.db"))
		test(t, sqlHost(t, st, st.DB(), st.Tx))
	})
}

// start returns a system whose providers keep their books elsewhere, so that the
// database holds only what the library and the host write.
func (h host) start(t *testing.T, customize ...func(*sandbox.Wiring)) *flowtest.Env {
	flowtest.Must(h.db.ExecContext(t.Context(), "CREATE TABLE notes (note text)"))(t)
	return flowtest.New(t, flowtest.Memory(t), append(customize, func(w *sandbox.Wiring) { w.Core.Store = h.store })...)
}

func (h host) count(t *testing.T, table string) int {
	t.Helper()
	return value[int](t, h.db, "SELECT count(*) FROM "+table)
}

const addNote = "INSERT INTO notes VALUES ('mine')"

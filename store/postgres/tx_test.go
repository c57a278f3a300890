package postgres_test

import (
	"context"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store"
)

// hostTx is a transaction of either type, and the store that has joined it.
type hostTx struct {
	store.Store
	exec             func(sql string) error
	commit, rollback func() error
}

type beginner func(t *testing.T, url, schema, isolation string) hostTx

func beginPgx(t *testing.T, url, schema, isolation string) hostTx {
	ctx, pool := context.Background(), pgtest.Connect(t, url)
	st := open(t, pool, schema)
	tx, err := pool.Begin(ctx)
	must(t, err)
	return hostTx{
		Store:    st.Tx(tx),
		exec:     func(sql string) error { _, err := tx.Exec(ctx, sql); return err },
		commit:   func() error { return tx.Commit(ctx) },
		rollback: func() error { return tx.Rollback(ctx) },
	}.at(t, isolation)
}

func beginSQL(t *testing.T, url, schema, isolation string) hostTx {
	db := sqlDB(t, connector(t, url))
	st := openSQL(t, db, schema)
	tx, err := db.Begin()
	must(t, err)
	exec := func(sql string) error { _, err := tx.Exec(sql); return err }
	return hostTx{st.SQLTx(tx), exec, tx.Commit, tx.Rollback}.at(t, isolation)
}

func (tx hostTx) at(t *testing.T, isolation string) hostTx {
	t.Cleanup(func() { _ = tx.rollback() })
	must(t, tx.exec("SET TRANSACTION ISOLATION LEVEL "+isolation))
	return tx
}

func put(id string, prev, version int64) store.Write {
	return store.Write{Record: store.Record{Key: store.Key{Kind: "k", ID: id}, Version: version}, Prev: prev}
}

func commit(t *testing.T, st store.Store, writes ...store.Write) error {
	return st.Commit(t.Context(), writes)
}

func wantVersions(t *testing.T, st store.Store, want map[string]int64) {
	t.Helper()
	records, err := st.List(t.Context(), store.Query{Kind: "k", Limit: 99})
	must(t, err)
	got := map[string]int64{}
	for _, r := range records {
		got[r.ID] = r.Version
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("versions (-want +got):\n%s", diff)
	}
}

// outcome names an error as a host would tell it apart.
func outcome(err error) string {
	pgErr, fromServer := errors.AsType[*pgconn.PgError](err)
	switch {
	case err == nil:
		return "ok"
	case errors.Is(err, store.ErrConflict):
		return "conflict"
	case fromServer:
		return pgErr.Code
	}
	return "unknown"
}

func wantOutcome(t *testing.T, err error, want string) {
	t.Helper()
	if got := outcome(err); got != want {
		t.Fatalf("outcome is %s (%v), want %s", got, err, want)
	}
}

func eachTx(t *testing.T, run func(t *testing.T, outside store.Store, schema string, begin func() hostTx, isolation string)) {
	for name, begin := range map[string]beginner{"pgx.Tx": beginPgx, "sql.Tx": beginSQL} {
		for _, isolation := range []string{"READ COMMITTED", "REPEATABLE READ", "SERIALIZABLE"} {
			t.Run(name+"/"+isolation, func(t *testing.T) {
				schema := server.Schema(t)
				outside := open(t, server.Pool(t), schema)
				run(t, outside, schema, func() hostTx { return begin(t, server.URL(t), schema, isolation) }, isolation)
			})
		}
	}
}

func TestTxSharesTheHostsFate(t *testing.T) {
	eachTx(t, func(t *testing.T, outside store.Store, schema string, begin func() hostTx, _ string) {
		must(t, commit(t, outside, put("b", 0, 1)))
		work := func() hostTx {
			tx := begin()
			must(t, tx.exec("CREATE TABLE "+schema+".orders ()")) // fails the second time if it was kept
			must(t, commit(t, tx, put("c", 0, 1)))
			wantOutcome(t, commit(t, tx, put("a", 0, 1), put("b", 0, 2)), "conflict")
			wantOutcome(t, commit(t, tx, put("a", 0, 1), put("b", 9, 2)), "conflict")
			if _, err := tx.Get(t.Context(), store.Key{Kind: "k", ID: "\x00\xff"}); !errors.Is(err, store.ErrNotFound) {
				t.Errorf("Get of an impossible key: %v", err)
			}
			must(t, commit(t, tx, put("b", 1, 2)))
			wantVersions(t, tx, map[string]int64{"b": 2, "c": 1})
			wantVersions(t, outside, map[string]int64{"b": 1})
			return tx
		}
		must(t, work().rollback())
		tx := work()
		must(t, tx.commit())
		wantOutcome(t, commit(t, tx, put("late", 0, 1)), "unknown")
		wantVersions(t, outside, map[string]int64{"b": 2, "c": 1})
		must(t, begin().exec("SELECT FROM "+schema+".orders"))
	})
}

func TestTxMeetsALaterCommit(t *testing.T) {
	eachTx(t, func(t *testing.T, outside store.Store, _ string, begin func() hostTx, isolation string) {
		for _, w := range []store.Write{put("a", 0, 1), put("a", 1, 2)} {
			tx := begin()
			must(t, tx.exec("SELECT 1")) // takes the snapshot
			must(t, commit(t, outside, w))
			if isolation == "READ COMMITTED" {
				wantOutcome(t, commit(t, tx, w), "conflict")
				wantVersions(t, tx, map[string]int64{"a": w.Version})
				must(t, tx.commit())
			} else {
				wantOutcome(t, commit(t, tx, w), "40001")
				must(t, tx.rollback())
			}
		}
	})
}

func TestDeadlockBetweenHostsIsNoConflict(t *testing.T) {
	schema := server.Schema(t)
	a, b := beginPgx(t, server.URL(t), schema, "READ COMMITTED"), beginSQL(t, server.URL(t), schema, "READ COMMITTED")
	must(t, commit(t, a, put("a", 0, 1)))
	must(t, commit(t, b, put("b", 0, 1)))
	outcomes := make(chan string)
	go func() { outcomes <- outcome(commit(t, a, put("b", 0, 2))) }()
	go func() { outcomes <- outcome(commit(t, b, put("a", 0, 2))) }()
	got := map[string]bool{<-outcomes: true, <-outcomes: true}
	if diff := cmp.Diff(map[string]bool{"ok": true, "40P01": true}, got); diff != "" {
		t.Errorf("outcomes (-want +got):\n%s", diff)
	}
}

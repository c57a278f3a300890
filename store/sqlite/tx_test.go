package sqlite_test

import (
	"context"
	"database/sql"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp/store"
)

func put(id string, prev, version int64) store.Write {
	return store.Write{Record: store.Record{Key: store.Key{Kind: "k", ID: id}, Version: version}, Prev: prev}
}

func commit(t *testing.T, st store.Store, writes ...store.Write) error {
	return st.Commit(t.Context(), writes)
}

func versions(t *testing.T, st store.Store) map[string]int64 {
	t.Helper()
	records, err := st.List(t.Context(), store.Query{Kind: "k", Limit: 1 << 20})
	must(t, err)
	found := map[string]int64{}
	for _, r := range records {
		found[r.ID] = r.Version
	}
	return found
}

func wantVersions(t *testing.T, st store.Store, want map[string]int64) {
	t.Helper()
	if diff := cmp.Diff(want, versions(t, st)); diff != "" {
		t.Errorf("versions (-want +got):\n%s", diff)
	}
}

func wantError(t *testing.T, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("got error %v, want %v", got, want)
	}
}

func wantFailure(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || errors.Is(err, store.ErrConflict) || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q that is no conflict", err, text)
	}
}

func TestTxSharesTheHostsFate(t *testing.T) {
	st := open(t, tempFile(t))
	must(t, commit(t, st, put("b", 0, 1)))
	work := func() *sql.Tx {
		tx := begin(t, st)
		_, err := tx.Exec(`CREATE TABLE orders (id)`) // fails the second time if it was kept
		must(t, err)
		must(t, commit(t, st.Tx(tx), put("c", 0, 1)))
		wantError(t, commit(t, st.Tx(tx), put("a", 0, 1), put("b", 9, 2)), store.ErrConflict)
		must(t, commit(t, st.Tx(tx), put("b", 1, 2)))
		wantVersions(t, st.Tx(tx), map[string]int64{"b": 2, "c": 1})
		wantVersions(t, st, map[string]int64{"b": 1})
		return tx
	}
	must(t, work().Rollback())
	tx := work()
	must(t, tx.Commit())
	wantError(t, commit(t, st.Tx(tx), put("late", 0, 1)), sql.ErrTxDone)
	wantFailure(t, commit(t, st.Tx(nil), put("nil", 0, 1)), "nil")
	wantVersions(t, st, map[string]int64{"b": 2, "c": 1})
	_, err := st.DB().Exec(`SELECT * FROM orders`)
	must(t, err)
}

func TestWaitForTheWriteLockEnds(t *testing.T) {
	for _, holder := range []string{"same store", "another store"} {
		t.Run(holder, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				path := tempFile(t)
				st := open(t, path)
				other := st
				if holder == "another store" {
					other = open(t, path)
				}
				tx := begin(t, other)

				ctx, cancel := context.WithTimeout(t.Context(), time.Second)
				defer cancel()
				start := time.Now()
				wantError(t, st.Commit(ctx, []store.Write{put("a", 0, 1)}), context.DeadlineExceeded)
				if waited := time.Since(start); waited != time.Second {
					t.Errorf("waited %v, want the caller's second", waited)
				}
				wantFailure(t, commit(t, st, put("b", 0, 1)), "write lock")

				time.AfterFunc(time.Second, func() { _ = tx.Rollback() })
				must(t, commit(t, st, put("c", 0, 1)))
				wantVersions(t, st, map[string]int64{"c": 1})
			})
		})
	}
}

// The commits queue up behind a held lock, and so go into one transaction.
func TestGroupedCommitsKeepTheirOwnOutcomes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		st := open(t, tempFile(t))
		_, err := st.DB().Exec(`
			CREATE TRIGGER fault BEFORE INSERT ON onramp_records WHEN new.id = 'fault' BEGIN SELECT RAISE(ABORT, 'scripted'); END;
			CREATE TRIGGER ruin BEFORE INSERT ON onramp_records WHEN new.id = 'ruin' BEGIN SELECT RAISE(ROLLBACK, 'scripted'); END`)
		must(t, err)
		group := func(commits ...[]store.Write) []error {
			tx, outcomes := begin(t, st), make([]error, len(commits))
			for i, writes := range commits {
				go func() { outcomes[i] = commit(t, st, writes...) }()
				synctest.Wait()
			}
			must(t, tx.Rollback())
			synctest.Wait()
			return outcomes
		}

		got := group(
			[]store.Write{put("z", 0, 1)},
			[]store.Write{put("a", 0, 1), put("z", 0, 2)},
			[]store.Write{put("b", 0, 1), put("fault", 0, 1)},
			[]store.Write{put("c", 0, 1), put("z", 1, 3)},
		)
		must(t, errors.Join(got[0], got[3]))
		wantError(t, got[1], store.ErrConflict)
		wantFailure(t, got[2], "scripted")

		// When SQLite drops the transaction, a commit that had gone well is lost too.
		for _, err := range group([]store.Write{put("d", 0, 1)}, []store.Write{put("ruin", 0, 1)}) {
			wantFailure(t, err, "scripted")
		}
		tx := begin(t, st)
		wantFailure(t, commit(t, st.Tx(tx), put("ruin", 0, 1)), "scripted")
		wantError(t, commit(t, st.Tx(tx), put("e", 0, 1)), sql.ErrTxDone)

		must(t, commit(t, st, put("f", 0, 1)))
		wantVersions(t, st, map[string]int64{"c": 1, "f": 1, "z": 3})
	})
}

func TestNothingJoinsATransactionThatSQLiteHasDropped(t *testing.T) {
	const endless = `INSERT INTO orders WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n WHERE i < 0`
	for name, statement := range map[string]string{
		"OR ROLLBACK":       `INSERT OR ROLLBACK INTO orders VALUES (1)`,
		"a timed-out write": endless,
	} {
		t.Run(name, func(t *testing.T) {
			st := open(t, tempFile(t))
			_, err := st.DB().Exec(`CREATE TABLE orders (id PRIMARY KEY); INSERT INTO orders VALUES (1)`)
			must(t, err)
			tx := begin(t, st)
			must(t, commit(t, st.Tx(tx), put("before", 0, 1)))
			// A deadline that passes before the statement starts leaves the transaction open.
			for patience := 10 * time.Millisecond; len(versions(t, st.Tx(tx))) > 0; patience *= 2 {
				ctx, cancel := context.WithTimeout(t.Context(), patience)
				_, err = tx.ExecContext(ctx, statement)
				if cancel(); err == nil {
					t.Fatal("the statement succeeded")
				}
			}

			wantFailure(t, commit(t, st.Tx(tx), put("after", 0, 1)), "rolled the host's transaction back")
			wantError(t, tx.Commit(), sql.ErrTxDone)
			must(t, commit(t, st, put("outside", 0, 1)))
			wantVersions(t, st, map[string]int64{"outside": 1})
		})
	}
}

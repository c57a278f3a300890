package sqlite_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/onramp/onramp/store/sqlite"
)

func TestOpenUsesThePathAsItIs(t *testing.T) {
	for _, name := range []string{"with space.db", "a#b.db", "100%41.db", "é&x=y;.db", "what?mode=memory", "file:x.db"} {
		t.Run(name, func(t *testing.T) {
			if runtime.GOOS == "windows" && strings.ContainsAny(name, "?:") {
				t.Skip("not a file name on Windows")
			}
			t.Chdir(t.TempDir())
			st := open(t, name)
			must(t, commit(t, st, put("a", 0, 1)))
			must(t, st.Close())
			if files, _ := os.ReadDir("."); len(files) != 1 || files[0].Name() != name {
				t.Errorf("files are %v, want only %q", files, name)
			}
			wantVersions(t, open(t, name), map[string]int64{"a": 1})
		})
	}
}

func TestOpenRefuses(t *testing.T) {
	text, newer := tempFile(t), tempFile(t)
	must(t, os.WriteFile(text, []byte(strings.Repeat("no database\n", 100)), 0o600))
	_, err := open(t, newer).DB().Exec(`INSERT INTO onramp_migrations VALUES (999)`)
	must(t, err)
	for path, want := range map[string]string{
		"":                                 "path must name a file",
		":memory:":                         "path must name a file",
		"a\x00b":                           "path must name a file",
		filepath.Join(tempFile(t), "x.db"): "unable to open",
		text:                               "not a database",
		newer:                              "version 999, from a newer build",
	} {
		if _, err := sqlite.Open(t.Context(), path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Open(%q) = %v, want an error with %q", path, err, want)
		}
	}
}

func TestARunningStoreRefusesToWriteUnderANewerSchema(t *testing.T) {
	st := open(t, tempFile(t))
	_, err := st.DB().Exec(`INSERT INTO onramp_migrations VALUES (999)`)
	must(t, err)
	alone := commit(t, st, put("a", 0, 1))
	tx, err := st.DB().Begin()
	must(t, err)
	for _, err := range []error{alone, commit(t, st.Tx(tx), put("a", 0, 1))} {
		if err == nil || !strings.Contains(err.Error(), "from a newer build") {
			t.Errorf("got %v, want a refusal", err)
		}
	}
	must(t, tx.Commit())
	wantVersions(t, st, map[string]int64{})
}

func TestOpenAfterTheHostsOwnMigration(t *testing.T) {
	path := tempFile(t)
	db, err := sql.Open("sqlite", path)
	must(t, err)
	migrations, err := sqlite.Migrations()
	must(t, err)
	script := `CREATE TABLE records (id); PRAGMA user_version = 42;`
	for _, m := range migrations {
		script += m.SQL
	}
	_, err = db.Exec(script)
	must(t, err)
	must(t, db.Close())

	st := open(t, path)
	must(t, commit(t, st, put("a", 0, 1)))
	for query, want := range map[string]string{
		`PRAGMA user_version`: "42",
		`PRAGMA journal_mode`: "wal",
		`PRAGMA synchronous`:  "2",
		`SELECT group_concat(name) FROM sqlite_schema WHERE name NOT GLOB 'onramp_*'`: "records",
	} {
		var got string
		if must(t, st.DB().QueryRow(query).Scan(&got)); got != want {
			t.Errorf("%s = %q, want %q", query, got, want)
		}
	}
}

func TestClosedStoreGivesErrors(t *testing.T) {
	st := open(t, tempFile(t))
	must(t, st.Close())
	_, getErr := st.Get(t.Context(), put("a", 0, 1).Key)
	for _, err := range []error{getErr, commit(t, st, put("a", 0, 1))} {
		if err == nil || !strings.Contains(err.Error(), "closed") {
			t.Errorf("got %v, want an error that says the store is closed", err)
		}
	}
}

package sqlite_test

import (
	"os"
	"testing"

	"github.com/onramp/onramp/store/sqlite"
)

func TestPragmasReachEveryConnectionOfTheHost(t *testing.T) {
	st, err := sqlite.OpenConfig(t.Context(), tempFile(t), sqlite.Config{Pragmas: map[string]string{"foreign_keys": "on", "cache_size": "-999"}})
	must(t, err)
	t.Cleanup(func() { must(t, st.Close()) })
	_, err = st.DB().Exec(`CREATE TABLE orders (id PRIMARY KEY); CREATE TABLE items (order_id REFERENCES orders)`)
	must(t, err)
	for range 3 {
		conn, err := st.DB().Conn(t.Context())
		must(t, err)
		defer conn.Close()
		_, err = conn.ExecContext(t.Context(), `INSERT INTO items VALUES (1)`)
		wantFailure(t, err, "FOREIGN KEY")
	}
	must(t, commit(t, st, put("a", 0, 1)))
}

func TestBadPragmasAreRefused(t *testing.T) {
	for _, c := range []struct{ name, value, want string }{
		{"synchronous", "off", `Pragmas["synchronous"] is set by the store`},
		{"journal_mode", "memory", "is set by the store"},
		{"user_version", "3", "changes the file"},
		{"encoding", "UTF16", "changes the file"},
		{"SYNCHRONOUS", "off", "must be the name of a pragma"},
		{"main.synchronous", "off", "must be the name of a pragma"},
		{"foreign_key", "on", "must be the name of a pragma"},
		{"foreign_keys", "", "must be one word"},
		{"foreign_keys", "1); PRAGMA synchronous(0", "must be one word"},
	} {
		path := tempFile(t)
		_, err := sqlite.OpenConfig(t.Context(), path, sqlite.Config{Pragmas: map[string]string{c.name: c.value}})
		wantFailure(t, err, c.want)
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s = %s: the file was created", c.name, c.value)
		}
	}
}

package crashtest

import (
	"encoding/json"
	"os"
	"os/exec"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/store/sqlite"
)

const childEnv = "ONRAMP_CRASHTEST_CHILD"

// site is what outlives a process: a store, and the world's books.
type site struct {
	SQLite, Postgres, Books string
	// Life counts the processes that came before.
	Life int
}

// child returns a command that runs a test again, in a process of its own.
func (s site) child(t *testing.T, test string) *exec.Cmd {
	t.Helper()
	text, err := json.Marshal(s)
	must(t, err)
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.v", "-test.timeout=2m", "-test.run=^"+test+"$")
	cmd.Env = append(os.Environ(), childEnv+"="+string(text), "GORACE=halt_on_error=1 atexit_sleep_ms=0")
	return cmd
}

// inChild returns the site, if this process is a child.
func inChild(t *testing.T) (s site, ok bool) {
	t.Helper()
	text, ok := os.LookupEnv(childEnv)
	if ok {
		must(t, json.Unmarshal([]byte(text), &s))
	}
	return s, ok
}

// open opens the store afresh, until the test ends.
func (s site) open(t *testing.T) store.Store {
	t.Helper()
	if s.SQLite != "" {
		return flowtest.SQLite(t, s.SQLite)
	}
	st, err := postgres.New(t.Context(), pgtest.Connect(t, s.Postgres), postgres.Config{})
	must(t, err)
	return st
}

func wantWhole(t *testing.T, st *sqlite.Store) {
	t.Helper()
	var verdict string
	if must(t, st.DB().QueryRowContext(t.Context(), `PRAGMA integrity_check`).Scan(&verdict)); verdict != "ok" {
		t.Fatalf("integrity_check: %s", verdict)
	}
}

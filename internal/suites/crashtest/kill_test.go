package crashtest

import (
	"bufio"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store/sqlite"
)

var kills = flag.Int("kills", 4, "how many processes to kill on each store")

const (
	// downtime passes between two lives, so that leases run out and codes expire.
	downtime = 7 * time.Minute
	// heartbeat is the line that a child prints for each call that it has answered.
	heartbeat = "answered"
)

func TestKilledProcessesLoseNothing(t *testing.T) {
	if s, ok := inChild(t); ok {
		p := start(t, s.open(t), openBooks(t, s.Books), time.Duration(s.Life)*downtime)
		// A child whose parent has gone dies of this write.
		p.answered = func(error) { fmt.Println(heartbeat) }
		p.load(t.Context())
		return
	}
	t.Run("sqlite", func(t *testing.T) {
		killAgainAndAgain(t, site{SQLite: filepath.Join(t.TempDir(), "onramp.db")})
	})
	t.Run("postgres", func(t *testing.T) {
		killAgainAndAgain(t, site{Postgres: pgtest.Private(t, pgtest.Options{Fsync: true}).URL()})
	})
}

// killAgainAndAgain audits after each kill, and leaves the unfinished work to
// the next process. Only after the last does the world settle.
func killAgainAndAgain(t *testing.T, s site) {
	s.Books = filepath.Join(t.TempDir(), "books.jsonl")
	for ; s.Life < *kills; s.Life++ {
		if !t.Run(fmt.Sprint("kill ", s.Life+1), func(t *testing.T) {
			s.killAfter(t, 100+rand.IntN(120))
			s.awaitLastCommits(t)
			st := s.open(t)
			if file, ok := st.(*sqlite.Store); ok {
				wantWhole(t, file)
			}
			_, err := start(t, st, openBooks(t, s.Books), 0).auditor.Check(t.Context())
			must(t, err)
		}) {
			return
		}
	}
	start(t, s.open(t), openBooks(t, s.Books), time.Duration(s.Life)*downtime).settle(t)
}

// killAfter starts a child, and kills it once it has answered so many calls.
// Its other actors and its worker are then in the middle of theirs.
func (s site) killAfter(t *testing.T, calls int) {
	t.Helper()
	cmd := s.child(t, "TestKilledProcessesLoseNothing")
	output, err := cmd.StdoutPipe()
	must(t, err)
	cmd.Stderr = cmd.Stdout
	must(t, cmd.Start())
	var other strings.Builder
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if lines.Text() != heartbeat {
			fmt.Fprintln(&other, lines.Text())
		} else if calls--; calls == 0 {
			must(t, cmd.Process.Kill())
		}
	}
	if err := cmd.Wait(); calls > 0 {
		t.Fatalf("the child ended by itself: %v\n%s", err, &other)
	}
}

// awaitLastCommits waits until PostgreSQL has finished the commits that the
// child sent before it died, since an audit needs the store to stand still.
func (s site) awaitLastCommits(t *testing.T) {
	t.Helper()
	if s.Postgres == "" {
		return
	}
	pool := pgtest.Connect(t, s.Postgres)
	for others := 1; others > 0; {
		must(t, pool.QueryRow(t.Context(),
			`SELECT count(*) FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`).Scan(&others))
	}
}

package postgres_test

import (
	"context"
	"errors"
	"fmt"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
)

func eachPool(t *testing.T, run func(t *testing.T, connect opener)) {
	for name, connect := range pools() {
		t.Run(name, func(t *testing.T) { run(t, connect) })
	}
}

// wantDeadline expects a call that cannot finish to end with its context.
func wantDeadline(t *testing.T, call func(context.Context) error) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if err := call(ctx); !errors.Is(err, context.DeadlineExceeded) || errors.Is(err, store.ErrConflict) {
		t.Errorf("got error %v, want the context's", err)
	}
}

func inserting(st store.Store, id string) func(context.Context) error {
	return func(ctx context.Context) error { return st.Commit(ctx, []store.Write{put(id, 0, 1)}) }
}

func TestCommitIsOneRoundTripAndIsNeverResent(t *testing.T) {
	eachPool(t, func(t *testing.T, connect opener) {
		p := startProxy(t, server.URL(t))
		st := connect(t, p.url, server.Schema(t))
		must(t, commit(t, st, put("a", 0, 1), put("b", 0, 1)))

		before, drop := p.replies.Load(), put("b", 1, 0)
		drop.Delete = true
		must(t, commit(t, st, put("a", 1, 2), drop, put("c", 0, 1)))
		if trips := p.replies.Load() - before; trips != 1 {
			t.Errorf("a commit took %d round trips, want 1", trips)
		}

		// Sent again, this commit would conflict with itself.
		p.cut.Store(true)
		wantOutcome(t, commit(t, st, put("d", 0, 1)), "unknown")
		wantVersions(t, st, map[string]int64{"a": 2, "c": 1, "d": 1})

		p.mute.Store(true)
		wantDeadline(t, inserting(st, "e"))
	})
}

// The function has answered "true" by the time that a deferred trigger fails.
func TestFailureAfterTheResultIsAnError(t *testing.T) {
	eachPool(t, func(t *testing.T, connect opener) {
		schema := server.Schema(t)
		st := connect(t, server.URL(t), schema)
		execute(t, server.Pool(t), fmt.Sprintf(`
			CREATE FUNCTION %[1]s.fail() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
			CREATE CONSTRAINT TRIGGER fail AFTER INSERT ON %[1]s.onramp_records
			INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION %[1]s.fail()`, schema))
		wantOutcome(t, commit(t, st, put("a", 0, 1)), "53100")
		wantVersions(t, st, map[string]int64{})
	})
}

func TestWaitsEndWithTheContext(t *testing.T) {
	schema, pool := server.Schema(t), server.Pool(t)
	st := open(t, pool, schema)
	holder := beginPgx(t, server.URL(t), schema, "READ COMMITTED")
	must(t, commit(t, holder, put("locked", 0, 1)))
	wantDeadline(t, inserting(st, "locked"))
	must(t, holder.commit())

	for range pool.Config().MaxConns {
		conn, err := pool.Acquire(t.Context())
		must(t, err)
		defer conn.Release()
	}
	wantDeadline(t, inserting(st, "no free connection"))
}

// On the store's own connections a lost race is a conflict at any isolation level.
func TestSerializableByDefault(t *testing.T) {
	schema, watcher := server.Schema(t), server.Pool(t)
	st := open(t, tunedPool(t, server.URL(t), serializable), schema)
	holder := beginPgx(t, server.URL(t), schema, "READ COMMITTED")
	must(t, commit(t, holder, put("a", 0, 1)))
	result := make(chan error, 1)
	go func() { result <- commit(t, st, put("a", 0, 2)) }()
	for blocked := false; !blocked && len(result) == 0; {
		must(t, watcher.QueryRow(t.Context(), `SELECT EXISTS (SELECT FROM pg_stat_activity
			WHERE wait_event_type = 'Lock' AND strpos(query, $1) > 0)`, schema).Scan(&blocked))
	}
	must(t, holder.commit())
	wantOutcome(t, <-result, "conflict")
}

func TestOwnServer(t *testing.T) {
	own := pgtest.Private(t, pgtest.Options{})
	pool := pgtest.Connect(t, own.URL())
	st := open(t, pool, "")
	must(t, commit(t, st, put("a", 0, 1)))
	address, err := url.Parse(own.URL())
	must(t, err)
	password, _ := address.User.Password()
	wantDiscreet := func(t *testing.T, err error) {
		t.Helper()
		if err == nil || errors.Is(err, store.ErrConflict) || errors.Is(err, store.ErrNotFound) || strings.Contains(err.Error(), password) {
			t.Errorf("got error %v, want a failure that does not hold the password", err)
		}
	}

	t.Run("conflicts are not logged", func(t *testing.T) {
		wantOutcome(t, commit(t, st, put("a", 0, 2)), "conflict")
		wantOutcome(t, commit(t, st, put("a", 9, 2)), "conflict")
		if log := own.Log(); strings.Contains(log, "ERROR") {
			t.Errorf("the server logged an error:\n%s", log)
		}
	})
	t.Run("wrong password", func(t *testing.T) {
		wrong := strings.Replace(own.URL(), password, password+"x", 1)
		_, err := postgres.New(t.Context(), pgtest.Connect(t, wrong), postgres.Config{})
		wantDiscreet(t, err)
		_, err = postgres.NewSQL(t.Context(), sqlDB(t, connector(t, wrong)), postgres.Config{})
		wantDiscreet(t, err)
	})
	t.Run("down and up again", func(t *testing.T) {
		own.Crash()
		for range pool.Config().MaxConns { // uses up the broken connections
			_, err := st.Get(t.Context(), put("a", 0, 1).Key)
			wantDiscreet(t, err)
			wantDiscreet(t, commit(t, st, put("b", 0, 1)))
		}
		must(t, own.Restart(t.Context()))
		must(t, commit(t, st, put("c", 0, 1)))
		wantVersions(t, st, map[string]int64{"a": 1, "c": 1})
	})
}

func TestPgBouncerWithEveryPool(t *testing.T) {
	bounced := pgtest.PgBouncer(t, server.URL(t))
	eachPool(t, func(t *testing.T, connect opener) {
		schema := server.Schema(t)
		// Two clients that prepared the same statement would collide on the server.
		clients := []store.Store{connect(t, bounced, schema), connect(t, bounced, schema)}
		for n := range int64(12) {
			must(t, commit(t, clients[n%2], put("a", n, n+1)))
			wantVersions(t, clients[n%2], map[string]int64{"a": n + 1})
		}
	})
}

func TestDirectConnectionsPrepare(t *testing.T) {
	url := pgtest.Private(t, pgtest.Options{}).URL() // a shared server might be behind a pooler
	for options, want := range map[string]bool{
		"":                              true,
		"&default_query_exec_mode=exec": false,
		"&default_query_exec_mode=simple_protocol&statement_cache_capacity=0&description_cache_capacity=0": false,
	} {
		pool := pgtest.Connect(t, url+"&pool_max_conns=1"+options)
		must(t, commit(t, open(t, pool, ""), put(options, 0, 1)))
		var got bool
		must(t, pool.QueryRow(t.Context(),
			`SELECT EXISTS (SELECT FROM pg_prepared_statements WHERE strpos(statement, $1) > 0)`, "onramp_commit").Scan(&got))
		if got != want {
			t.Errorf("with options %q, prepared = %v, want %v", options, got, want)
		}
	}
}

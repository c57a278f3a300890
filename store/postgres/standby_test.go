package postgres_test

import (
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
	"github.com/jackc/pgx/v5/stdlib"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
)

const waitsForStandby = ` FROM pg_stat_activity WHERE wait_event = 'SyncRep'`

// cancelling returns a wrapped driver that passes an ended context on to the server.
func cancelling(t *testing.T, url string) *sql.DB {
	config, err := pgx.ParseConfig(url)
	must(t, err)
	config.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.CancelRequestContextWatcherHandler{Conn: conn, DeadlineDelay: time.Minute}
	}
	return sqlDB(t, wrapper{stdlib.GetConnector(*config)})
}

func TestStandby(t *testing.T) {
	t.Parallel()
	primary, standby := pgtest.Pair(t)
	st := open(t, pgtest.Connect(t, primary.URL()), "")
	must(t, standby.Await(t.Context(), `SELECT to_regclass('onramp.onramp_events') IS NOT NULL`))

	t.Run("opening it warns", func(t *testing.T) {
		for url, want := range map[string]bool{
			standby.URL(): true,
			pgtest.URLOf(standby, primary) + "&target_session_attrs=read-write": false,
		} {
			var log strings.Builder
			_, err := postgres.New(t.Context(), pgtest.Connect(t, url), postgres.Config{Logger: slog.New(slog.NewTextHandler(&log, nil))})
			if must(t, err); strings.Contains(log.String(), "read-only") != want {
				t.Errorf("logged %q, want a warning: %t", &log, want)
			}
		}
	})

	onStandby := map[string]store.Store{}
	for name, connect := range pools() {
		onStandby[name] = connect(t, pgtest.URLOf(standby, primary), "")
	}
	for name, st := range onStandby {
		t.Run("a connection to it is dropped/"+name, func(t *testing.T) {
			const connected = `SELECT count(*) = %d FROM pg_stat_activity WHERE backend_type = 'client backend' AND pid <> pg_backend_pid()`
			wantOutcome(t, commit(t, st, put(name, 0, 1)), "25006")
			delete(onStandby, name)
			must(t, standby.Await(t.Context(), fmt.Sprintf(connected, len(onStandby))))
		})
	}

	quiet := open(t, pgtest.Connect(t, primary.URL()+"&client_min_messages=error"), "")
	plain, wrapped := openSQL(t, sqlDB(t, connector(t, primary.URL())), ""), openSQL(t, cancelling(t, primary.URL()), "")
	standby.Crash()
	for _, c := range []struct {
		name     string
		operator bool // cancels on the server, where otherwise the caller's context ends
		commit   func(ctx context.Context, id string) error
	}{
		{"by an operator", true, func(ctx context.Context, id string) error { return inserting(st, id)(ctx) }},
		{"with warnings off", true, func(ctx context.Context, id string) error { return inserting(quiet, id)(ctx) }},
		{"on a sql.DB", true, func(ctx context.Context, id string) error { return inserting(plain, id)(ctx) }},
		{"in a shared batch", true, func(ctx context.Context, id string) error {
			_, err := st.CommitTogether(ctx, []store.Write{put(id, 0, 1)}, []store.Write{put(id+" too", 0, 1)})
			return err
		}},
		{"by the driver", false, func(ctx context.Context, id string) error { return inserting(wrapped, id)(ctx) }},
	} {
		t.Run("a wait for it that is cancelled is no success/"+c.name, func(t *testing.T) {
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			result := make(chan error, 1)
			go func() { result <- c.commit(ctx, c.name) }()
			if c.operator {
				must(t, primary.Await(ctx, `SELECT count(pg_cancel_backend(pid)) > 0`+waitsForStandby))
			} else {
				must(t, primary.Await(ctx, `SELECT count(*) > 0`+waitsForStandby))
				cancel()
			}
			wantOutcome(t, <-result, "unknown")
			_, err := st.Get(t.Context(), put(c.name, 0, 1).Key)
			must(t, err) // the primary shows it all the same
		})
	}
}

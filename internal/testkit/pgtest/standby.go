package pgtest

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// Pair starts a primary and its synchronous standby for this test alone. A commit
// on the primary waits until the standby has it.
func Pair(t testing.TB) (primary, standby *Server) {
	t.Helper()
	primary = Private(t, Options{Settings: []string{"synchronous_standby_names=*"}})
	standby, err := primary.startStandby(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	stopLater(t, standby.Stop)
	return primary, standby
}

func (s *Server) startStandby(ctx context.Context) (*Server, error) {
	d, err := newDaemon(syscall.SIGQUIT)
	if err != nil {
		return nil, fmt.Errorf("pgtest: %w", err)
	}
	// Replay waits for a test's query instead of cancelling it, however far behind replay is.
	patient := Options{Settings: []string{"max_standby_streaming_delay=-1", "max_standby_archive_delay=-1"}}
	standby := &Server{daemon: d, bin: s.bin, password: s.password, options: patient}
	out, err := d.command(ctx, filepath.Join(s.bin, "pg_basebackup"),
		"--dbname", s.URL(), "--pgdata", standby.data(), "--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--no-manifest",
	).CombinedOutput()
	if err == nil {
		err = d.startOnFreePort(ctx, standby.launch)
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("pgtest: start a standby: %w\n%s", err, out), d.remove())
	}
	return standby, nil
}

// Promote makes a standby a primary, and waits until it takes writes. It does not
// call pg_promote: that query's snapshot can block the replay that it waits for.
func (s *Server) Promote(ctx context.Context) error {
	out, err := s.daemon.command(ctx, filepath.Join(s.bin, "pg_ctl"), "promote", "--wait", "--pgdata", s.data()).CombinedOutput()
	if err != nil {
		return fmt.Errorf("pgtest: promote: %w\n%s", err, out)
	}
	return nil
}

// Await asks a question in SQL until the answer is true, for a minute at most.
func (s *Server) Await(ctx context.Context, question string) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	conn, err := pgx.Connect(ctx, s.URL())
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	for pace := time.Tick(5 * time.Millisecond); ; <-pace {
		var yes bool
		if err := conn.QueryRow(ctx, question).Scan(&yes); err != nil {
			return fmt.Errorf("%s: %w", question, err)
		} else if yes {
			return nil
		}
	}
}

// URLOf returns a connection string that tries the servers of a [Pair] in turn.
func URLOf(first, second *Server) string {
	return fmt.Sprintf("postgres://postgres:%s@127.0.0.1:%d,127.0.0.1:%d/postgres?sslmode=disable",
		first.password, first.daemon.port, second.daemon.port)
}

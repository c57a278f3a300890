package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"
	"syscall"

	"github.com/jackc/pgx/v5/pgconn"
)

// The pool is small and taken in turn, so that a client seldom meets the same
// server connection twice.
const bouncerConfig = `[databases]
pooled = %s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = plain
auth_file = %s
pool_mode = transaction
default_pool_size = 4
server_round_robin = 1
max_client_conn = 200
`

// Bouncer is a PgBouncer in transaction mode on loopback. It goes away as a
// [Server] does.
type Bouncer struct {
	daemon   *daemon
	password string
}

// StartBouncer starts a PgBouncer in front of the database at url.
func StartBouncer(ctx context.Context, url string) (*Bouncer, error) {
	program, err := findProgram("pgbouncer", "/usr/sbin/pgbouncer")
	if err != nil {
		return nil, err
	}
	target, err := pgconn.ParseConfig(url)
	if err != nil {
		return nil, fmt.Errorf("pgtest: %w", err)
	}
	d, err := newDaemon(syscall.SIGKILL)
	if err != nil {
		return nil, fmt.Errorf("pgtest: %w", err)
	}
	b := &Bouncer{daemon: d, password: rand.Text()}
	if err := d.startOnFreePort(ctx, func(ctx context.Context) error { return b.launch(ctx, program, target) }); err != nil {
		return nil, errors.Join(fmt.Errorf("pgtest: start PgBouncer: %w", err), d.remove())
	}
	return b, nil
}

// URL returns the connection string that goes through the bouncer.
func (b *Bouncer) URL() string {
	return fmt.Sprintf("postgres://client:%s@127.0.0.1:%d/pooled?sslmode=disable", b.password, b.daemon.port)
}

// Stop ends the bouncer.
func (b *Bouncer) Stop() error { return b.daemon.remove() }

func (b *Bouncer) launch(ctx context.Context, program string, target *pgconn.Config) error {
	users, err := b.daemon.writeFile("users", fmt.Sprintf("%q %q\n", "client", b.password))
	if err != nil {
		return err
	}
	database := fmt.Sprintf("port=%d", target.Port)
	for name, value := range map[string]string{
		"host": target.Host, "user": target.User, "password": target.Password, "dbname": target.Database,
	} {
		if value != "" {
			database += fmt.Sprintf(" %s='%s'", name, strings.ReplaceAll(value, "'", "''"))
		}
	}
	config, err := b.daemon.writeFile("pgbouncer.ini", fmt.Sprintf(bouncerConfig, database, b.daemon.port, users))
	if err != nil {
		return err
	}
	return b.daemon.start(ctx, b.URL(), program, config)
}

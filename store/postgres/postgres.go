// Package postgres is a [store.Store] in a schema of the host's PostgreSQL
// database, on the host's own pgx pool or *sql.DB.
//
// Any number of instances may share the schema. A commit is one round trip and
// cannot deadlock with another. PgBouncer in transaction mode needs no settings.
package postgres

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/internal/background"
	"github.com/onramp/onramp/store"
)

// Config says where the store lives. The zero value is ready to use.
type Config struct {
	// Schema holds the store's tables and functions, whose names all start with
	// onramp_. It is case-sensitive, and "onramp" by default.
	Schema string
	// SkipMigrations leaves the schema to the host's tool (see [Migrations]). The
	// store then only checks that it is at this build's version.
	SkipMigrations bool
	// Logger gets the warnings of [New] and [NewSQL]. The default is slog.Default().
	Logger *slog.Logger
}

// Store keeps records in PostgreSQL. Make one with [New] or [NewSQL]. The pool
// stays the host's to close.
type Store struct {
	records, background records
	sql                 *statements
}

var _ store.Store = (*Store)(nil)

// New returns a store on pool, creating and migrating its schema as needed.
// Several instances may do so at once. A schema that a newer build has migrated
// is refused.
func New(ctx context.Context, pool *pgxpool.Pool, config Config) (*Store, error) {
	if pool == nil {
		return nil, errors.New("postgres: pool is nil")
	}
	return open(ctx, pgxPool{pool}, config)
}

// NewSQL is [New] for a *sql.DB. Its driver must be github.com/jackc/pgx/v5/stdlib,
// or a wrapper around it.
func NewSQL(ctx context.Context, db *sql.DB, config Config) (*Store, error) {
	if db == nil {
		return nil, errors.New("postgres: db is nil")
	}
	if err := checkDriver(ctx, db); err != nil {
		return nil, failure("open", err)
	}
	return open(ctx, sqlPool{db}, config)
}

func open(ctx context.Context, db pool, config Config) (*Store, error) {
	schema, err := newSchema(config.Schema)
	if err != nil {
		return nil, err
	}
	config.Logger = cmp.Or(config.Logger, slog.Default())
	if err := checkServer(ctx, db, config.Logger); err != nil {
		return nil, fmt.Errorf("postgres: schema %s: %w", schema.quoted, err)
	}
	if err := schema.migrate(ctx, db, config); err != nil {
		return nil, fmt.Errorf("postgres: schema %s: %w", schema.quoted, err)
	}
	statements := newStatements(schema)
	return &Store{
		records:    records{newPooled(direct{db, statements}, waiting)},
		background: records{newBackground(db, statements)},
		sql:        statements,
	}, nil
}

func (s *Store) recordsFor(ctx context.Context) records {
	if background.Is(ctx) {
		return s.background
	}
	return s.records
}

// Get implements [store.Store].
func (s *Store) Get(ctx context.Context, key store.Key) (store.Record, error) {
	return s.recordsFor(ctx).Get(ctx, key)
}

// List implements [store.Store].
func (s *Store) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	return s.recordsFor(ctx).List(ctx, query)
}

// Commit implements [store.Store]. Concurrent commits may share a transaction,
// and each keeps an outcome of its own. With a synchronous standby, success means
// that the standby has the commit.
func (s *Store) Commit(ctx context.Context, writes []store.Write) error {
	return s.recordsFor(ctx).Commit(ctx, writes)
}

// Tx returns, for onramp.WithTx, a store that works inside tx, a transaction on
// the same database. Its reads see what tx sees, and its commits last only if tx
// commits.
//
// A conflict undoes that one commit and leaves tx usable. A deadlock or a
// serialization failure aborts tx, so it is no [store.ErrConflict]: it wraps the
// server's *pgconn.PgError, and the host runs its whole transaction again.
func (s *Store) Tx(tx pgx.Tx) store.Tx {
	if tx == nil {
		return s.joined(noTx{})
	}
	return s.joined(pgxTx{tx})
}

// SQLTx is [Store.Tx] for a *sql.Tx on the pgx driver.
func (s *Store) SQLTx(tx *sql.Tx) store.Tx {
	if tx == nil {
		return s.joined(noTx{})
	}
	return s.joined(sqlSession{tx})
}

// joined sends one statement at a time, since a transaction has one connection.
func (s *Store) joined(tx session) store.Tx {
	return store.Tx{Store: records{direct{limit(tx, 1), s.sql}}}
}

// Package sqlite is a [store.Store] in one SQLite file, in pure Go.
//
// Every commit is synced to disk before it returns, and concurrent commits share
// one sync. Several processes on one machine may open the same file, and the
// host may keep tables of its own in it: every name of ours starts with onramp_.
package sqlite

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/onramp/onramp/store"
)

// Store keeps records in a SQLite file. Make one with [Open].
type Store struct {
	writer  *writer
	readers *statements
	host    *sql.DB
	// joined keeps the savepoints of commits in a host's transaction apart.
	joined sync.Mutex
}

var _ store.Store = (*Store)(nil)

// Open opens the database at path, creating and migrating it as needed. The
// path is a file name, not a URI, and its directory must exist. A database that
// a newer build has migrated is refused.
func Open(ctx context.Context, path string) (*Store, error) { return OpenConfig(ctx, path, Config{}) }

// OpenConfig is [Open] with settings.
func OpenConfig(ctx context.Context, path string, config Config) (*Store, error) {
	s, err := open(ctx, path, config)
	if err != nil {
		return nil, failure(fmt.Sprintf("open %q", path), err)
	}
	return s, nil
}

func open(ctx context.Context, path string, config Config) (*Store, error) {
	uri, err := fileURI(path)
	if err := errors.Join(err, config.check(ctx)); err != nil {
		return nil, err
	}
	patient, err := config.connector(uri, pragmas{"busy_timeout": fmt.Sprint(busyTimeout.Milliseconds())})
	if err != nil {
		return nil, err
	}
	// The writer does its own waiting; see whileBusy. Its savepoints stay in
	// memory, it lets the log reach 16 MB so that a checkpoint copies a busy page
	// once for many commits, and it shrinks a log that a long read has let grow.
	eager, err := config.connector(uri, pragmas{
		"temp_store": "MEMORY", "cache_size": "-16384", "wal_autocheckpoint": "4000", "journal_size_limit": "67108864",
	})
	if err != nil {
		return nil, err
	}
	turn := make(turnstile, 1)
	w, err := startWriter(ctx, sql.OpenDB(eager), turn)
	if err != nil {
		return nil, err
	}
	readers := sql.OpenDB(patient)
	conns := max(4, runtime.GOMAXPROCS(0))
	readers.SetMaxOpenConns(conns)
	readers.SetMaxIdleConns(conns)
	return &Store{
		writer:  w,
		readers: &statements{source: readers},
		host:    sql.OpenDB(hostConnector{patient, turn}),
	}, nil
}

// fileURI escapes path, so that no character of it is read as an option.
func fileURI(path string) (string, error) {
	if path == "" || path == ":memory:" || strings.Contains(path, "\x00") {
		return "", errors.New("path must name a file; for a store without one, use package memory")
	}
	abs, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	uri := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(abs), "/")}
	return uri.String(), nil
}

// Close waits for the commits that are being written, and closes the file and
// the pool that [Store.DB] returns. Calling it again does nothing.
func (s *Store) Close() error {
	return failure("close", errors.Join(s.host.Close(), s.readers.close(), s.writer.close()))
}

// DB returns a pool on the same file, for the host's own tables and for the
// transactions that [Store.Tx] joins. A transaction holds the file's only write
// lock from its start, unless it is read-only, so keep it short.
func (s *Store) DB() *sql.DB { return s.host }

// Get implements [store.Store].
func (s *Store) Get(ctx context.Context, key store.Key) (store.Record, error) {
	return get(ctx, s.readers, key)
}

// List implements [store.Store].
func (s *Store) List(ctx context.Context, query store.Query) ([]store.Record, error) {
	return list(ctx, s.readers, query)
}

// Commit implements [store.Store]. While another transaction holds the write
// lock, it waits until ctx ends or for 30 seconds, whichever is first.
func (s *Store) Commit(ctx context.Context, writes []store.Write) error {
	return failure("commit", s.writer.commit(ctx, writes))
}

// failure says which operation failed, unless err is a routine answer.
func failure(operation string, err error) error {
	if err == nil || errors.Is(err, store.ErrConflict) {
		return err
	}
	// Only ENOSPC on a write is reported as a full disk; a quota or a full
	// shared-memory file is a bare "disk I/O error".
	if hasCode(err, sqlite3.SQLITE_IOERR) {
		return fmt.Errorf("sqlite: %s: the disk is full or failing: %w", operation, err)
	}
	return fmt.Errorf("sqlite: %s: %w", operation, err)
}

// hasCode reports whether err has this primary result code.
func hasCode(err error, code int) bool {
	e, ok := errors.AsType[*sqlite.Error](err)
	return ok && e.Code()&0xff == code
}

package sqlite

import (
	"context"
	"database/sql"
	"embed"
	"fmt"

	"github.com/onramp/onramp/store/internal/sqlstore"
)

//go:embed migrations
var migrationFiles embed.FS

// Migration is one step of the schema.
type Migration struct {
	// Version counts from 1.
	Version int
	// Name is fit for a file name, such as "0001_initial".
	Name string
	// SQL is several statements, to be run in one transaction. The last one
	// notes the version in onramp_migrations.
	SQL string
}

// Migrations returns the schema's steps in order, for a host's own migration
// tool. [Open] applies only those that the database lacks.
func Migrations() ([]Migration, error) {
	loaded, err := sqlstore.Load(migrationFiles, "", views())
	migrations := make([]Migration, len(loaded))
	for i, m := range loaded {
		migrations[i] = Migration(m)
	}
	return migrations, failure("migrations", err)
}

func migrate(ctx context.Context, db *sql.DB) error {
	// A database that is up to date opens without the write lock.
	pending, err := pendingMigrations(ctx, db)
	if err != nil {
		return err
	}
	if err := useWAL(ctx, db); err != nil || len(pending) == 0 {
		return err
	}
	tx, err := db.BeginTx(ctx, nil)
	if err != nil {
		return err
	}
	defer tx.Rollback() //nolint:errcheck // does nothing after Commit
	if pending, err = pendingMigrations(ctx, tx); err != nil {
		return err
	}
	for _, m := range pending {
		if _, err := tx.ExecContext(ctx, m.SQL); err != nil {
			return fmt.Errorf("migration %s: %w", m.Name, err)
		}
	}
	return tx.Commit()
}

func useWAL(ctx context.Context, db *sql.DB) error {
	var mode string
	if err := db.QueryRowContext(ctx, `PRAGMA journal_mode = WAL`).Scan(&mode); err != nil {
		return err
	}
	if mode != "wal" {
		return fmt.Errorf("the file cannot use write-ahead logging; its journal mode stays %q", mode)
	}
	return nil
}

type rowQuerier interface {
	QueryRowContext(ctx context.Context, query string, args ...any) *sql.Row
}

// pendingMigrations returns the migrations that db lacks.
func pendingMigrations(ctx context.Context, db rowQuerier) ([]sqlstore.Migration, error) {
	all, err := sqlstore.Load(migrationFiles, "", views())
	if err != nil {
		return nil, err
	}
	var started bool
	err = db.QueryRowContext(ctx, `SELECT count(*) > 0 FROM sqlite_schema WHERE name = 'onramp_migrations'`).Scan(&started)
	if err != nil || !started {
		return all, err
	}
	var version int
	if err := db.QueryRowContext(ctx, `SELECT coalesce(max(version), 0) FROM onramp_migrations`).Scan(&version); err != nil {
		return nil, err
	}
	return sqlstore.Pending(all, version)
}

// checkVersion refuses to write under a newer schema. Call it with the write lock held.
func checkVersion(db session) error {
	rows, err := db.QueryContext(context.Background(), `SELECT 1 FROM onramp_migrations WHERE version > ?`, sqlstore.Version)
	if err != nil {
		return err
	}
	defer rows.Close()
	if rows.Next() {
		return sqlstore.ErrNewer
	}
	return rows.Err()
}

package sqlite

import (
	"context"
	"database/sql"
	"embed"
	"fmt"

	"github.com/onramp/onramp/store/internal/sqlstore"
)

//go:embed migrations additions
var migrationFiles embed.FS

// Migration is one step of the schema, or one of its [Additions].
type Migration struct {
	// Version counts from 1.
	Version int
	// Name is fit for a file name, such as "0001_initial".
	Name string
	// SQL is several statements, to be run in one transaction. The last one
	// notes the version in onramp_migrations, or in onramp_additions.
	SQL string
}

// Migrations returns the schema's steps in order, for a host's own migration
// tool. [Open] applies only those that the database lacks.
func Migrations() ([]Migration, error) { return export(sqlstore.Migrations) }

// Additions returns the steps that add views, columns of views and indexes, to be
// applied in order after all the [Migrations]. They have versions of their own,
// and never stop an older build from opening the file. [Open] applies only those
// that the database lacks.
func Additions() ([]Migration, error) { return export(sqlstore.Additions) }

func export(series sqlstore.Series) ([]Migration, error) {
	loaded, err := series.Load(migrationFiles, "")
	migrations := make([]Migration, len(loaded))
	for i, m := range loaded {
		migrations[i] = Migration(m)
	}
	return migrations, failure(string(series), err)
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

// pendingMigrations returns the migrations that db lacks, and then the additions.
func pendingMigrations(ctx context.Context, db rowQuerier) (pending []sqlstore.Migration, err error) {
	for _, series := range []sqlstore.Series{sqlstore.Migrations, sqlstore.Additions} {
		steps, err := series.Load(migrationFiles, "")
		if err != nil {
			return nil, err
		}
		version, err := versionOf(ctx, db, series)
		if err != nil {
			return nil, err
		}
		if steps, err = series.Pending(steps, version); err != nil {
			return nil, err
		}
		pending = append(pending, steps...)
	}
	return pending, nil
}

func versionOf(ctx context.Context, db rowQuerier, series sqlstore.Series) (version int, err error) {
	var started bool
	err = db.QueryRowContext(ctx, `SELECT count(*) > 0 FROM sqlite_schema WHERE name = ?`, series.Table()).Scan(&started)
	if err == nil && started {
		err = db.QueryRowContext(ctx, `SELECT coalesce(max(version), 0) FROM `+series.Table()).Scan(&version)
	}
	return version, err
}

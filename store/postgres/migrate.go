package postgres

import (
	"context"
	"embed"
	"fmt"

	"github.com/onramp/onramp/store/internal/sqlstore"
)

// In these files, {{schema}} stands for the quoted name of the schema.
//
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

// Migrations returns the steps that build config's schema, in order, for a host
// that sets [Config.SkipMigrations] and applies them with its own tool.
func Migrations(config Config) ([]Migration, error) { return export(config, sqlstore.Migrations) }

// Additions returns the steps that add views, columns of views and indexes, for
// the same host to apply in order after all the [Migrations]. They have versions
// of their own. The store runs without them, and an older build runs with them.
func Additions(config Config) ([]Migration, error) { return export(config, sqlstore.Additions) }

func export(config Config, series sqlstore.Series) ([]Migration, error) {
	schema, err := newSchema(config.Schema)
	if err != nil {
		return nil, err
	}
	loaded, err := schema.load(series)
	var migrations []Migration
	for _, m := range loaded {
		migrations = append(migrations, Migration(m))
	}
	return migrations, failure(string(series), err)
}

func (s schema) load(series sqlstore.Series) ([]sqlstore.Migration, error) {
	steps, err := series.Load(migrationFiles, "{{schema}}.")
	for i := range steps {
		steps[i].SQL = s.expand(steps[i].SQL)
	}
	return steps, err
}

func (s schema) migrate(ctx context.Context, db pool, config Config) error {
	if config.SkipMigrations {
		pending, err := s.pending(ctx, db, sqlstore.Migrations)
		if err != nil || len(pending) == 0 {
			return err
		}
		return fmt.Errorf("migration %s has not been applied, and SkipMigrations is set; "+
			"apply what postgres.Migrations returns", pending[0].Name)
	}
	if err := s.apply(ctx, db, sqlstore.Migrations); err != nil {
		return err
	}
	// Payments do not need a view, so a role that may not change one still starts.
	if err := s.apply(ctx, db, sqlstore.Additions); err != nil {
		config.Logger.WarnContext(ctx, "the SQL views are out of date; start again, or apply what postgres.Additions returns",
			"schema", s.name, "error", err)
	}
	return ctx.Err()
}

// apply brings the schema up to date with a series, in one transaction.
func (s schema) apply(ctx context.Context, db pool, series sqlstore.Series) error {
	// A schema that is up to date needs no lock, and no right to change it.
	pending, err := s.pending(ctx, db, series)
	if err != nil || len(pending) == 0 {
		return err
	}
	return db.transact(ctx, func(tx session, exec func(string) error) error {
		// The lock ends with the transaction, so it is safe behind a pooler.
		const lock = `SELECT true FROM pg_advisory_xact_lock(hashtextextended($1, 0))`
		if _, err := queryValue[bool](ctx, tx, lock, "onramp migrations in "+s.name); err != nil {
			return err
		}
		pending, err := s.pending(ctx, tx, series)
		if err == nil && series == sqlstore.Additions {
			// Replacing a view waits for every report that is reading it.
			err = exec(`SET LOCAL lock_timeout = '2s'`)
		}
		if err != nil {
			return err
		}
		for _, m := range pending {
			if err := exec(m.SQL); err != nil {
				return fmt.Errorf("migration %s: %w", m.Name, err)
			}
		}
		return nil
	})
}

func (s schema) pending(ctx context.Context, db session, series sqlstore.Series) ([]sqlstore.Migration, error) {
	all, err := s.load(series)
	if err != nil {
		return nil, err
	}
	started, err := queryValue[bool](ctx, db,
		`SELECT EXISTS (SELECT FROM pg_catalog.pg_tables WHERE schemaname = $1 AND tablename = $2)`, s.name, series.Table())
	if err != nil || !started {
		return all, err
	}
	version, err := queryValue[int](ctx, db, s.expand(`SELECT coalesce(max(version), 0) FROM {{schema}}.`)+series.Table())
	if err != nil {
		return nil, err
	}
	return series.Pending(all, version)
}

package postgres

import (
	"context"
	"embed"
	"fmt"

	"github.com/onramp/onramp/store/internal/sqlstore"
)

// In these files, {{schema}} stands for the quoted name of the schema.
//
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

// Migrations returns the steps that build config's schema, in order, for a host
// that sets [Config.SkipMigrations] and applies them with its own tool.
func Migrations(config Config) ([]Migration, error) {
	schema, err := newSchema(config.Schema)
	if err != nil {
		return nil, err
	}
	loaded, err := schema.migrations()
	var migrations []Migration
	for _, m := range loaded {
		migrations = append(migrations, Migration(m))
	}
	return migrations, failure("migrations", err)
}

func (s schema) migrations() ([]sqlstore.Migration, error) {
	migrations, err := sqlstore.Load(migrationFiles, "{{schema}}.onramp_migrations")
	for i := range migrations {
		migrations[i].SQL = s.expand(migrations[i].SQL)
	}
	return migrations, err
}

func (s schema) migrate(ctx context.Context, db pool, checkOnly bool) error {
	if err := checkEncoding(ctx, db); err != nil {
		return err
	}
	// A schema that is up to date needs no lock, and no right to change it.
	pending, err := s.pending(ctx, db)
	if err != nil || len(pending) == 0 {
		return err
	}
	if checkOnly {
		return fmt.Errorf("migration %s has not been applied, and SkipMigrations is set; "+
			"apply what postgres.Migrations returns", pending[0].Name)
	}
	return db.transact(ctx, func(tx session, exec func(string) error) error {
		// The lock ends with the transaction, so it is safe behind a pooler.
		const lock = `SELECT true FROM pg_advisory_xact_lock(hashtextextended($1, 0))`
		if _, err := queryValue[bool](ctx, tx, lock, "onramp migrations in "+s.name); err != nil {
			return err
		}
		pending, err := s.pending(ctx, tx)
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

func (s schema) pending(ctx context.Context, db session) ([]sqlstore.Migration, error) {
	all, err := s.migrations()
	if err != nil {
		return nil, err
	}
	started, err := queryValue[bool](ctx, db,
		`SELECT EXISTS (SELECT FROM pg_catalog.pg_tables WHERE schemaname = $1 AND tablename = 'onramp_migrations')`, s.name)
	if err != nil || !started {
		return all, err
	}
	version, err := queryValue[int](ctx, db, s.expand(`SELECT coalesce(max(version), 0) FROM {{schema}}.onramp_migrations`))
	if err != nil {
		return nil, err
	}
	return sqlstore.Pending(all, version)
}

// checkEncoding refuses a database that could not hold every key, or would sort
// them in another order.
func checkEncoding(ctx context.Context, db session) error {
	encoding, err := queryValue[string](ctx, db, `SELECT current_setting('server_encoding')`)
	if err == nil && encoding != "UTF8" {
		return fmt.Errorf("the database's encoding must be UTF8, not %s", encoding)
	}
	return err
}

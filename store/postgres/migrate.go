package postgres

import (
	"context"
	"embed"
	"fmt"

	"github.com/onramp/onramp/store/internal/sqlstore"
)

// In these files, {{schema}} stands for the quoted name of the schema.
var (
	//go:embed migrations
	migrationFiles embed.FS
	//go:embed functions.sql
	functions string
)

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
	loaded, err := schema.load()
	var migrations []Migration
	for _, m := range loaded {
		migrations = append(migrations, Migration(m))
	}
	return migrations, failure("migrations", err)
}

func (s schema) load() ([]sqlstore.Migration, error) {
	steps, err := sqlstore.Load(migrationFiles, "{{schema}}.", functions+"\n"+views())
	for i := range steps {
		steps[i].SQL = s.expand(steps[i].SQL)
	}
	return steps, err
}

// migrate brings the schema up to date, in one transaction.
func (s schema) migrate(ctx context.Context, db pool, config Config) error {
	// A schema that is up to date needs no lock, and no right to change it.
	pending, err := s.pending(ctx, db)
	if err != nil || len(pending) == 0 {
		return err
	}
	if config.SkipMigrations {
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
		// A migration waits for every report that is reading the table, and tills queue behind it.
		if err := exec(`SET LOCAL lock_timeout = '5s'`); err != nil {
			return err
		}
		for _, m := range pending {
			if err := exec(m.SQL); err != nil {
				return fmt.Errorf("migration %s, which has changed nothing: %w", m.Name, err)
			}
		}
		return nil
	})
}

func (s schema) pending(ctx context.Context, db session) ([]sqlstore.Migration, error) {
	all, err := s.load()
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

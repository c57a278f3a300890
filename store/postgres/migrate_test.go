package postgres_test

import (
	"context"
	"database/sql/driver"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store/postgres"
)

func wantText(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got error %v, want one with %q", err, text)
	}
}

func execute(t *testing.T, pool *pgxpool.Pool, sql string) {
	t.Helper()
	_, err := pool.Exec(t.Context(), sql)
	must(t, err)
}

func serializable(c *pgxpool.Config) {
	c.ConnConfig.RuntimeParams["default_transaction_isolation"] = "serializable"
}

func TestInstancesMigrateAtOnce(t *testing.T) {
	for name, connect := range map[string]func(*testing.T) *pgxpool.Pool{
		"serializable": func(t *testing.T) *pgxpool.Pool { return tunedPool(t, server.URL(t), serializable) },
		"PgBouncer":    func(t *testing.T) *pgxpool.Pool { return pgtest.Connect(t, pgtest.PgBouncer(t, server.URL(t))) },
	} {
		t.Run(name, func(t *testing.T) {
			pool := connect(t)
			for range 3 {
				config := postgres.Config{Schema: server.Schema(t)}
				var instances errgroup.Group
				for range 6 {
					instances.Go(func() error {
						_, err := postgres.New(t.Context(), pool, config)
						return err
					})
				}
				must(t, instances.Wait())
			}
		})
	}
}

func TestHostAppliesTheMigrations(t *testing.T) {
	pool := server.Pool(t)
	config := postgres.Config{Schema: server.Schema(t), SkipMigrations: true}
	_, err := postgres.New(t.Context(), pool, config)
	wantText(t, err, "0001_initial has not been applied")

	migrations, err := postgres.Migrations(config)
	must(t, err)
	for _, m := range migrations {
		execute(t, pool, m.SQL)
	}
	st, err := postgres.New(t.Context(), pool, config)
	must(t, err)
	must(t, commit(t, st, put("a", 0, 1)))

	tx := beginPgx(t, server.URL(t), config.Schema, "READ COMMITTED")
	execute(t, pool, "INSERT INTO "+config.Schema+".onramp_migrations VALUES (999)")
	wantText(t, commit(t, st, put("b", 0, 1)), "from a newer build")
	wantText(t, commit(t, tx, put("b", 0, 1)), "from a newer build")
	wantVersions(t, st, map[string]int64{"a": 1})
	for _, config.SkipMigrations = range []bool{true, false} {
		_, err = postgres.New(t.Context(), pool, config)
		wantText(t, err, "version 999, from a newer build")
	}
}

func TestSchemaNames(t *testing.T) {
	pool := server.Pool(t)
	for _, prefix := range []string{"Mixed Case", `a"; DROP TABLE x; --`, `it's \ é.`, "{{schema}} /* %s"} {
		schema := prefix + server.Schema(t)
		server.DropLater(t, schema)
		must(t, commit(t, open(t, pool, schema), put("a", 0, 1)))
		wantVersions(t, open(t, pool, schema), map[string]int64{"a": 1})
	}
	for _, schema := range []string{strings.Repeat("x", 64), "a$onramp$", "a\x00", "a\n", "\xff", "pg_temp"} {
		_, err := postgres.New(t.Context(), pool, postgres.Config{Schema: schema})
		wantText(t, err, "Schema must")
		_, err = postgres.Migrations(postgres.Config{Schema: schema})
		wantText(t, err, "Schema must")
	}
}

func TestDatabaseSetUps(t *testing.T) {
	url := pgtest.Private(t, pgtest.Options{}).URL()
	admin := pgtest.Connect(t, url)
	as := func(role string) *pgxpool.Pool {
		return tunedPool(t, url, func(c *pgxpool.Config) { c.ConnConfig.RuntimeParams["role"] = role })
	}
	t.Run("a role that only owns the schema", func(t *testing.T) {
		execute(t, admin, `CREATE ROLE tenant; CREATE SCHEMA given AUTHORIZATION tenant`)
		must(t, commit(t, open(t, as("tenant"), "given"), put("a", 0, 1)))
	})
	t.Run("a role that only reads and writes rows", func(t *testing.T) {
		open(t, admin, "")
		execute(t, admin, `CREATE ROLE app; GRANT USAGE ON SCHEMA onramp TO app;
			GRANT SELECT ON onramp.onramp_migrations TO app;
			GRANT SELECT, INSERT, UPDATE, DELETE ON onramp.onramp_records TO app`)
		must(t, commit(t, open(t, as("app"), ""), put("a", 0, 1)))
	})
	t.Run("another encoding", func(t *testing.T) {
		execute(t, admin, `CREATE DATABASE latin ENCODING LATIN1 TEMPLATE template0`)
		pool := tunedPool(t, url, func(c *pgxpool.Config) { c.ConnConfig.Database = "latin" })
		_, err := postgres.New(t.Context(), pool, postgres.Config{})
		wantText(t, err, "must be UTF8")
	})
}

// plainDriver takes only the argument types of database/sql.
type plainDriver struct{ driver.Connector }

func (p plainDriver) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := p.Connector.Connect(ctx)
	return struct{ driver.Conn }{conn}, err
}

func TestUnusableHandles(t *testing.T) {
	_, err := postgres.New(t.Context(), nil, postgres.Config{})
	wantText(t, err, "pool is nil")
	_, err = postgres.NewSQL(t.Context(), nil, postgres.Config{})
	wantText(t, err, "db is nil")
	_, err = postgres.NewSQL(t.Context(), sqlDB(t, plainDriver{connector(t, server.URL(t))}), postgres.Config{})
	wantText(t, err, "must use the driver")
	st := open(t, server.Pool(t), server.Schema(t))
	wantText(t, commit(t, st.Tx(nil), put("a", 0, 1)), "transaction is nil")
	wantText(t, commit(t, st.SQLTx(nil), put("a", 0, 1)), "transaction is nil")
}

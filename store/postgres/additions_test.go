package postgres_test

import (
	"log/slog"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgxpool"

	"github.com/onramp/onramp/internal/testkit/pgtest"
	"github.com/onramp/onramp/store/postgres"
)

func applyAll(t *testing.T, pool *pgxpool.Pool, config postgres.Config, export func(postgres.Config) ([]postgres.Migration, error)) int {
	t.Helper()
	steps, err := export(config)
	must(t, err)
	for _, step := range steps {
		execute(t, pool, step.SQL)
	}
	return len(steps)
}

func wantValue[T comparable](t *testing.T, pool *pgxpool.Pool, query string, want T) {
	t.Helper()
	var got T
	if must(t, pool.QueryRow(t.Context(), query).Scan(&got)); got != want {
		t.Errorf("%s = %v, want %v", query, got, want)
	}
}

// openLogged returns what opening the store logged, once the store has shown that it works.
func openLogged(t *testing.T, pool *pgxpool.Pool, config postgres.Config, id string) string {
	t.Helper()
	var log strings.Builder
	config.Logger = slog.New(slog.NewTextHandler(&log, nil))
	st, err := postgres.New(t.Context(), pool, config)
	must(t, err)
	must(t, commit(t, st, put(id, 0, 1)))
	return log.String()
}

func TestAdditionsLeaveTheSchemaVersionAlone(t *testing.T) {
	pool, config := server.Pool(t), postgres.Config{Schema: server.Schema(t)}
	migrations := applyAll(t, pool, config, postgres.Migrations)
	additions, err := postgres.Additions(config)
	must(t, err)

	open(t, pool, config.Schema)
	wantValue(t, pool, `SELECT max(version) FROM `+config.Schema+`.onramp_migrations`, migrations)
	wantValue(t, pool, `SELECT max(version) FROM `+config.Schema+`.onramp_additions`, len(additions))
}

func TestANewerBuildsAdditionsAreKept(t *testing.T) {
	pool, config := server.Pool(t), postgres.Config{Schema: server.Schema(t)}
	open(t, pool, config.Schema)
	execute(t, pool, strings.ReplaceAll(`DROP VIEW S.onramp_deposits; CREATE VIEW S.onramp_deposits AS SELECT 7 AS newer;
		INSERT INTO S.onramp_additions VALUES (999)`, "S.", config.Schema+"."))
	if log := openLogged(t, pool, config, "a"); log != "" {
		t.Errorf("logged %s", log)
	}
	wantValue(t, pool, `SELECT newer FROM `+config.Schema+`.onramp_deposits`, 7)
}

func TestAHostsToolMayApplyTheAdditionsOrNot(t *testing.T) {
	pool, config := server.Pool(t), postgres.Config{Schema: server.Schema(t), SkipMigrations: true}
	applyAll(t, pool, config, postgres.Migrations)
	log := openLogged(t, pool, config, "a")
	wantValue(t, pool, `SELECT to_regclass('`+config.Schema+`.onramp_additions') IS NULL`, true)

	applyAll(t, pool, config, postgres.Additions)
	config.SkipMigrations = false
	if log += openLogged(t, pool, config, "b"); log != "" {
		t.Errorf("logged %s", log)
	}
}

func TestARoleThatCannotAddViewsStarts(t *testing.T) {
	url := pgtest.Private(t, pgtest.Options{}).URL()
	admin := pgtest.Connect(t, url)
	applyAll(t, admin, postgres.Config{}, postgres.Migrations)
	execute(t, admin, `CREATE ROLE app; GRANT USAGE ON SCHEMA onramp TO app;
		GRANT SELECT ON onramp.onramp_migrations TO app;
		GRANT SELECT, INSERT, UPDATE, DELETE ON onramp.onramp_records TO app`)
	app := tunedPool(t, url, func(c *pgxpool.Config) { c.ConnConfig.RuntimeParams["role"] = "app" })
	if log := openLogged(t, app, postgres.Config{}, "a"); !strings.Contains(log, "views are out of date") {
		t.Errorf("logged %q, want a warning about the views", log)
	}
	applyAll(t, admin, postgres.Config{}, postgres.Additions)
	if log := openLogged(t, app, postgres.Config{}, "b"); log != "" {
		t.Errorf("logged %s with the views up to date", log)
	}
}

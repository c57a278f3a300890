package sqlite_test

import (
	"database/sql"
	"testing"

	"github.com/onramp/onramp/store/sqlite"
)

func TestAdditionsAreCountedApart(t *testing.T) {
	script := func(export func() ([]sqlite.Migration, error)) (text string, steps int) {
		all, err := export()
		must(t, err)
		for _, step := range all {
			text += step.SQL
		}
		return text, len(all)
	}
	schema, migrations := script(sqlite.Migrations)
	views, additions := script(sqlite.Additions)
	const newer = `DROP VIEW onramp_deposits; CREATE VIEW onramp_deposits AS SELECT 7 AS newer; INSERT INTO onramp_additions VALUES (999);`
	const added = `SELECT max(version) FROM onramp_additions`
	for name, c := range map[string]struct {
		before, query string
		want          int
	}{
		"the schema keeps its version":   {schema, `SELECT max(version) FROM onramp_migrations`, migrations},
		"Open applies them":              {schema, added, additions},
		"the host's tool applied them":   {schema + views, added, additions},
		"a newer build's views are kept": {schema + views + newer, `SELECT newer FROM onramp_deposits`, 7},
	} {
		t.Run(name, func(t *testing.T) {
			path := tempFile(t)
			db, err := sql.Open("sqlite", path)
			must(t, err)
			_, err = db.Exec(c.before)
			must(t, err)
			must(t, db.Close())
			var got int
			if must(t, open(t, path).DB().QueryRow(c.query).Scan(&got)); got != c.want {
				t.Errorf("%s = %d, want %d", c.query, got, c.want)
			}
		})
	}
}

// Package sqlstore holds what the SQL stores share: migrations, views and id bounds.
package sqlstore

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
)

// Version is the number of migrations that each store has.
const Version = 2

// ErrNewer refuses a commit once a newer build has migrated the schema.
var ErrNewer = errors.New("the database's schema is now from a newer build, so upgrade the onramp module")

// Migration is one step of a schema.
type Migration struct {
	Version int
	Name    string
	SQL     string
}

// Load reads migrations/NNNN_name.sql. The last step goes on with the definitions,
// which create or replace today's functions and views, so to change one of those
// takes a new step, even an empty one. Each step ends by noting its version, so
// that the version is right whichever tool applies it. The qualifier goes before
// a table's name.
func Load(files fs.FS, qualifier, definitions string) ([]Migration, error) {
	entries, err := fs.ReadDir(files, "migrations")
	if err != nil {
		return nil, err
	}
	migrations := make([]Migration, len(entries))
	for i, entry := range entries {
		m := Migration{Version: i + 1, Name: strings.TrimSuffix(entry.Name(), ".sql")}
		if prefix := fmt.Sprintf("%04d_", m.Version); !strings.HasPrefix(m.Name, prefix) {
			return nil, fmt.Errorf("migration %s should start with %s", m.Name, prefix)
		}
		script, err := fs.ReadFile(files, "migrations/"+entry.Name())
		if err != nil {
			return nil, err
		}
		if m.SQL = string(script) + "\n"; m.Version == len(entries) {
			m.SQL += definitions
		}
		m.SQL += fmt.Sprintf("INSERT INTO %sonramp_migrations (version) VALUES (%d);\n", qualifier, m.Version)
		migrations[i] = m
	}
	return migrations, nil
}

// Pending returns the steps that a database at version still needs. It refuses a
// database that a newer build has migrated.
func Pending(all []Migration, version int) ([]Migration, error) {
	if version > len(all) {
		return nil, fmt.Errorf("the database is at schema version %d, from a newer build; "+
			"this build knows versions up to %d, so upgrade the onramp module", version, len(all))
	}
	return all[max(version, 0):], nil
}

// Package sqlstore holds what the SQL stores share: migrations and id bounds.
package sqlstore

import (
	"fmt"
	"io/fs"
	"path"
	"strings"
)

// Migration is one step of a schema.
type Migration struct {
	Version int
	Name    string
	SQL     string
}

// Load reads migrations/NNNN_name/*.sql. Each folder is one migration: its files
// in name order, and then a statement that notes its version in table, so that
// the version is right whichever tool applies it.
func Load(files fs.FS, table string) ([]Migration, error) {
	folders, err := fs.ReadDir(files, "migrations")
	if err != nil {
		return nil, err
	}
	migrations := make([]Migration, len(folders))
	for i, folder := range folders {
		version := i + 1
		if prefix := fmt.Sprintf("%04d_", version); !strings.HasPrefix(folder.Name(), prefix) {
			return nil, fmt.Errorf("migration %s should start with %s", folder.Name(), prefix)
		}
		script, err := join(files, path.Join("migrations", folder.Name(), "*.sql"))
		if err != nil {
			return nil, err
		}
		script += fmt.Sprintf("INSERT INTO %s (version) VALUES (%d);\n", table, version)
		migrations[i] = Migration{Version: version, Name: folder.Name(), SQL: script}
	}
	return migrations, nil
}

func join(files fs.FS, pattern string) (string, error) {
	names, err := fs.Glob(files, pattern)
	if err != nil {
		return "", err
	}
	var script strings.Builder
	for _, name := range names {
		text, err := fs.ReadFile(files, name)
		if err != nil {
			return "", err
		}
		script.Write(text)
		script.WriteByte('\n')
	}
	return script.String(), nil
}

// Pending returns the migrations that a database at version still needs. It
// refuses a database that a newer build has migrated.
func Pending(all []Migration, version int) ([]Migration, error) {
	if version > len(all) {
		return nil, fmt.Errorf("the database is at schema version %d, from a newer build; "+
			"this build knows versions up to %d, so upgrade the onramp module", version, len(all))
	}
	return all[max(version, 0):], nil
}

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

// Series is a numbered run of SQL steps. It names their folder, and the table
// that counts them.
type Series string

const (
	// Migrations change what the store itself relies on, so a build runs only
	// on a database that has exactly the ones that it knows.
	Migrations Series = "migrations"
	// Additions add views, columns of views and indexes. The store works with
	// fewer or more of them than it knows.
	Additions Series = "additions"
)

// Table is where a database notes the steps that it has.
func (s Series) Table() string { return "onramp_" + string(s) }

// Load reads SERIES/NNNN_name/*.sql. Each folder is one step: its files in name
// order, and then a statement that notes its version, so that the version is
// right whichever tool applies it. The qualifier goes before the table's name.
func (s Series) Load(files fs.FS, qualifier string) ([]Migration, error) {
	folders, err := fs.ReadDir(files, string(s))
	if err != nil {
		return nil, err
	}
	migrations := make([]Migration, len(folders))
	for i, folder := range folders {
		version := i + 1
		if prefix := fmt.Sprintf("%04d_", version); !strings.HasPrefix(folder.Name(), prefix) {
			return nil, fmt.Errorf("migration %s should start with %s", folder.Name(), prefix)
		}
		script, err := join(files, path.Join(string(s), folder.Name(), "*.sql"))
		if err != nil {
			return nil, err
		}
		script += fmt.Sprintf("INSERT INTO %s (version) VALUES (%d);\n", qualifier+s.Table(), version)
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

// Pending returns the steps that a database at version still needs. It refuses a
// database that a newer build has migrated, and leaves a newer build's additions
// as they are.
func (s Series) Pending(all []Migration, version int) ([]Migration, error) {
	if version > len(all) && s == Migrations {
		return nil, fmt.Errorf("the database is at schema version %d, from a newer build; "+
			"this build knows versions up to %d, so upgrade the onramp module", version, len(all))
	}
	return all[min(max(version, 0), len(all)):], nil
}

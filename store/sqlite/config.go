package sqlite

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"

	"modernc.org/sqlite"
)

// Config holds the settings of [OpenConfig]. The zero value is ready to use.
type Config struct {
	// Pragmas are set on every connection, such as "foreign_keys": "on" for the
	// host's own tables. A value is one word or one whole number. The pragmas that
	// decide durability and locking are the store's, and are refused. So are those
	// that change the file, such as user_version.
	Pragmas map[string]string
}

type pragmas = map[string]string

func (c Config) check(ctx context.Context) error {
	if len(c.Pragmas) == 0 {
		return nil
	}
	// SQLite ignores a pragma that it does not know, so a misspelling would go unnoticed.
	known, err := knownPragmas(ctx)
	if err != nil {
		return err
	}
	reserved := []string{
		"busy_timeout", "count_changes", "fullfsync", "journal_mode", "locking_mode",
		"query_only", "read_uncommitted", "synchronous", "writable_schema",
	}
	// These would run again, and wait for the write lock, on every new connection.
	persistent := []string{
		"application_id", "auto_vacuum", "default_cache_size", "encoding", "incremental_vacuum",
		"optimize", "schema_version", "user_version", "wal_checkpoint",
	}
	const word = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_"
	var errs []error
	for _, name := range slices.Sorted(maps.Keys(c.Pragmas)) {
		switch value := strings.TrimPrefix(c.Pragmas[name], "-"); {
		case !slices.Contains(known, name):
			errs = append(errs, fmt.Errorf("the setting Pragmas[%q] must be the name of a pragma, in lower case", name))
		case slices.Contains(reserved, name):
			errs = append(errs, fmt.Errorf("the setting Pragmas[%q] is set by the store", name))
		case slices.Contains(persistent, name):
			errs = append(errs, fmt.Errorf("the setting Pragmas[%q] changes the file, and not a connection", name))
		case value == "" || strings.Trim(value, word) != "":
			errs = append(errs, fmt.Errorf("the setting Pragmas[%q] must be one word or one whole number", name))
		}
	}
	return errors.Join(errs...)
}

func knownPragmas(ctx context.Context) ([]string, error) {
	connector, err := sqlite.NewConnector(":memory:")
	if err != nil {
		return nil, err
	}
	db := sql.OpenDB(connector)
	defer db.Close()
	var names string
	err = db.QueryRowContext(ctx, `SELECT group_concat(name) FROM pragma_pragma_list`).Scan(&names)
	return strings.Split(names, ","), err
}

// connector makes durable connections with the given pragmas and the host's.
func (c Config) connector(uri string, set pragmas) (driver.Connector, error) {
	// fullfsync matters on macOS, where a plain fsync leaves data in the drive's cache.
	set["synchronous"], set["fullfsync"] = "FULL", "1"
	maps.Copy(set, c.Pragmas)
	options := url.Values{"_txlock": {"immediate"}}
	for name, value := range set {
		options.Add("_pragma", name+"("+value+")")
	}
	return sqlite.NewConnector(uri + "?" + options.Encode())
}

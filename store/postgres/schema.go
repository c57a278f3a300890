package postgres

import (
	"cmp"
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/jackc/pgx/v5"
)

type schema struct{ name, quoted string }

func newSchema(name string) (schema, error) {
	name = cmp.Or(name, "onramp")
	switch {
	case len(name) > 63:
		// The server would cut it short, and two names could become one.
		return schema{}, errors.New("postgres: Schema must be at most 63 bytes")
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) || strings.Contains(name, "$"):
		// The name goes into function bodies, which a dollar sign could end.
		return schema{}, errors.New("postgres: Schema must be UTF-8, with no control character or dollar sign")
	case strings.HasPrefix(name, "pg_"):
		return schema{}, errors.New("postgres: Schema must not start with pg_, which is the server's")
	}
	return schema{name, pgx.Identifier{name}.Sanitize()}, nil
}

func (s schema) expand(sql string) string { return strings.ReplaceAll(sql, "{{schema}}", s.quoted) }

package sqlite

import (
	"fmt"
	"strings"

	"github.com/onramp/onramp/store/internal/sqlstore"
)

// views returns the SQL that creates or replaces every view.
func views() string {
	var sql strings.Builder
	for _, v := range sqlstore.Views() {
		fmt.Fprintf(&sql, "DROP VIEW IF EXISTS %s;\nCREATE VIEW %[1]s AS SELECT\n%s\nFROM (SELECT *, CAST(data AS TEXT) AS doc FROM (\n%s\n));\n\n",
			v.Name, v.SelectList(value), v.Records("onramp_records", "<>", ""))
	}
	return sql.String()
}

// value avoids the ->> operator, with which a sqlite3 before 3.38 could not open
// the file at all. Times have a fixed width, so that they sort. An absurd amount
// from a till has no cents, so that it cannot overflow a sum.
func value(c sqlstore.Column) string {
	const timeFormat = `'%Y-%m-%dT%H:%M:%fZ'`
	at := func(more string) string { return "json_extract(doc, '$.body." + c.Path + more + "')" }
	field := at("")
	point := "instr(" + field + " || '.', '.')"
	cents := func(digits string) string {
		return fmt.Sprintf("iif(%s - (%s LIKE '-%%') <= 14, CAST(replace(%s, '.', '') AS INTEGER), NULL)", point, field, digits)
	}
	switch c.Type {
	case sqlstore.Time:
		return "strftime(" + timeFormat + ", " + field + ")"
	case sqlstore.Due:
		return "strftime(" + timeFormat + ", due / 1e6, 'unixepoch')"
	case sqlstore.Flag:
		return "coalesce(" + field + ", 0)"
	case sqlstore.Present:
		return field + " IS NOT NULL"
	case sqlstore.Frozen:
		return at("[#-1]") + " IS NOT NULL AND " + at("[#-1].until") + " IS NULL"
	case sqlstore.Minor:
		return cents(field)
	case sqlstore.Hundredths:
		return cents("substr(" + field + " || iif(instr(" + field + ", '.'), '0', '.00'), 1, " + point + " + 2)")
	default:
		return field
	}
}

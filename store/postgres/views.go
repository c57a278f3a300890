package postgres

import (
	"fmt"
	"strings"

	"github.com/onramp/onramp/store/internal/sqlstore"
)

// views returns the SQL that creates or replaces every view. Replacing one keeps
// its grants, and the host's views on it.
//
// Each joins a record to its parsed body. That parses it once, and only after the
// indexed columns have been filtered, and makes the server refuse writes.
func views() string {
	var sql strings.Builder
	for _, v := range sqlstore.Views() {
		fmt.Fprintf(&sql, "CREATE OR REPLACE VIEW {{schema}}.%s AS SELECT\n%s\nFROM (\n%s\n) AS records, "+
			"LATERAL (SELECT {{schema}}.onramp_body(data) OFFSET 0) AS parsed (body);\n\n",
			v.Name, v.SelectList(value), v.Records("{{schema}}.onramp_records", ">", `::text COLLATE "C"`))
	}
	return sql.String()
}

// value gives an absurd amount from a till no cents, so that it cannot overflow a sum.
func value(c sqlstore.Column) string {
	path := strings.ReplaceAll(c.Path, ".", ",")
	field := "(body #>> '{" + path + "}')"
	cents := func(digits string) string {
		return "CASE WHEN abs(" + field + "::numeric) < 1e13 THEN " + digits + "::bigint END"
	}
	switch c.Type {
	case sqlstore.Decimal:
		return field + "::numeric"
	case sqlstore.Integer:
		return field + "::bigint"
	case sqlstore.Time:
		return "{{schema}}.onramp_time" + field
	case sqlstore.Due:
		return "due"
	case sqlstore.JSON:
		return "body #> '{" + path + "}'"
	case sqlstore.Flag:
		return "coalesce(" + field + "::boolean, false)"
	case sqlstore.Present:
		return field + " IS NOT NULL"
	case sqlstore.Frozen:
		return "body #> '{" + path + ",-1}' IS NOT NULL AND body #> '{" + path + ",-1,until}' IS NULL"
	case sqlstore.Minor:
		return cents("replace(" + field + ", '.', '')")
	case sqlstore.Hundredths:
		return cents("trunc(" + field + "::numeric * 100)")
	default:
		return field
	}
}

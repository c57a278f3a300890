package sqlstore

import (
	"fmt"
	"slices"
	"strings"
)

// View is a read-only view of one kind of record, which each store spells in its own SQL.
type View struct {
	Name, Kind string
	// Owner names the column that shows the record's owner.
	Owner string
	// Unowned means that some records have no owner, and Statusless that none has a status.
	Unowned, Statusless bool
	// Hidden are stored statuses that the view shows as the status ShownAs.
	Hidden  []string
	ShownAs string
	// Columns follow the id, the owner and the status.
	Columns []Column
}

// Column shows one field of a record's body.
type Column struct {
	Name string
	Type Type
	// Path is the field, as in "order.network".
	Path string
	// Or is another field, for when that one is absent.
	Or string
	// Else is SQL for the value of a field that is absent.
	Else string
	// While, unless empty, is the statuses outside which the column is NULL.
	While []string
}

// Type says what a column makes of its field.
type Type int

// The types of column.
const (
	Text Type = iota
	Decimal
	Integer
	Time
	JSON
	// Flag is false for a field that is absent.
	Flag
	// Present is whether the field is there.
	Present
	// Frozen is whether the last of a list of freezes is still on.
	Frozen
	// Minor is an amount in its currency's smallest unit. It is stored with exactly that many decimals.
	Minor
	// Hundredths is an amount times 100, cut towards zero. It may be stored with any number of decimals.
	Hundredths
	// Due is the record's due time, and has no field.
	Due
)

// SelectList returns a view's columns, given the SQL for the value of one.
func (v View) SelectList(value func(Column) string) string {
	list := []string{"id", "owner AS " + v.Owner}
	if !v.Statusless {
		list = append(list, "status")
	}
	for _, c := range v.Columns {
		sql := value(c)
		if c.Or != "" {
			c.Else = value(Column{Type: c.Type, Path: c.Or})
		}
		if c.Else != "" {
			sql = fmt.Sprintf("coalesce(%s, %s)", sql, c.Else)
		}
		if len(c.While) > 0 {
			sql = fmt.Sprintf("CASE WHEN status IN ('%s') THEN %s END", strings.Join(c.While, "', '"), sql)
		}
		list = append(list, sql+" AS "+c.Name)
	}
	return "    " + strings.Join(list, ",\n    ")
}

// Records returns a query for the id, owner, status, due time and data of a view's
// records. The operator compares with the empty string as the partial indexes do,
// and the collation follows a constant.
//
// A part that shows a constant is a SELECT of its own. A filter on that column can
// then skip the part without reading it, and use an index on the others.
func (v View) Records(table, operator, collation string) string {
	type part struct{ shown, condition string }
	owners := []part{{"owner", fmt.Sprintf(" AND owner %s ''", operator)}}
	if v.Unowned {
		owners = append(owners, part{"''" + collation, " AND owner = ''"})
	}
	statuses := []part{{"status", fmt.Sprintf(" AND status %s ''", operator)}}
	if v.Statusless {
		statuses[0].condition = ""
	} else if hidden := strings.Join(v.Hidden, "', '"); hidden != "" {
		statuses = append(statuses, part{"'" + v.ShownAs + "'" + collation, statuses[0].condition + " AND status IN ('" + hidden + "')"})
		statuses[0].condition += " AND status NOT IN ('" + hidden + "')"
	}
	var selects []string
	for _, owner := range owners {
		for _, status := range statuses {
			selects = append(selects, fmt.Sprintf("    SELECT id, %s, %s, due, data FROM %s WHERE kind = '%s'%s%s",
				owner.shown, status.shown, table, v.Kind, owner.condition, status.condition))
		}
	}
	return strings.Join(selects, "\n    UNION ALL\n")
}

// withCents returns the columns, and then a column of the given type for each of the named ones.
func withCents(columns []Column, unit Type, names ...string) []Column {
	for _, name := range names {
		i := slices.IndexFunc(columns, func(c Column) bool { return c.Name == name })
		columns = append(columns, Column{Name: name + "_cents", Type: unit, Path: columns[i].Path})
	}
	return columns
}

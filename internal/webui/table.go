package webui

import "strings"

// Table is rows of values. In a narrow place, each row of a wide table becomes a
// labelled list.
type Table struct {
	Columns []Column
	Rows    []Row
	// Groups are more rows, each lot under a heading.
	Groups []RowGroup
	// Folded, if set, hides the table behind these words until it is opened.
	Folded string
}

// RowGroup is rows of a table that belong together.
type RowGroup struct {
	Title Value
	Count Value
	Rows  []Row
}

// Column heads a column. Figures are aligned on the right.
type Column struct {
	Label  string
	Figure bool
}

// Row has a value for each column.
type Row struct {
	Cells []Value
	Total bool
}

// Add adds a row.
func (t *Table) Add(cells ...Value) { t.Rows = append(t.Rows, Row{Cells: cells}) }

// AddTotal adds a row that sums up others.
func (t *Table) AddTotal(cells ...Value) { t.Rows = append(t.Rows, Row{Cells: cells, Total: true}) }

// Stacks reports whether the table is too wide for a phone. A folded table is
// there to be compared, so it keeps its columns.
func (t *Table) Stacks() bool { return len(t.Columns) > 2 && t.Folded == "" }

// Bodies returns all the rows as groups, with the figures lined up.
func (t *Table) Bodies() []RowGroup {
	groups := t.Groups
	if len(t.Rows) > 0 {
		groups = append([]RowGroup{{Rows: t.Rows}}, groups...)
	}
	for _, group := range groups {
		alignPoints(group.Rows)
	}
	return groups
}

// alignPoints pads the amounts of each asset with zeros to the same number of places.
func alignPoints(rows []Row) {
	placesOf := func(v Value) int {
		_, fraction, _ := strings.Cut(v.Text, ".")
		return len(fraction)
	}
	places := map[string]int{}
	for _, row := range rows {
		for _, cell := range row.Cells {
			places[cell.Unit] = max(places[cell.Unit], placesOf(cell))
		}
	}
	for _, row := range rows {
		for i, cell := range row.Cells {
			if cell.Unit != "" && placesOf(cell) > 0 {
				row.Cells[i].Text += strings.Repeat("0", places[cell.Unit]-placesOf(cell))
			}
		}
	}
}

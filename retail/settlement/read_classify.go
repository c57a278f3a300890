package settlement

import (
	"bytes"
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// classify says what a row is. Nothing that could be a payment is ignored
// unless the layout says so.
func (r *reader) classify(row *row) (RowType, error) {
	c := r.columns
	reference, value := row.cell(c.reference), row.cell(c.rowType)
	if len(bytes.Trim(row.text, "-=_ ")) == 0 {
		return RowIgnored, nil // a blank row, or a rule
	}
	if rowType, ok := r.layout.RowTypes[plain(value)]; ok {
		return rowType, nil
	}
	hasAmount := r.statedAmount(row) != ""
	if reference == "" || !hasAmount {
		filled := row.filled(0)
		switch {
		case len(filled) == 0:
			return RowIgnored, nil
		case reference == "" && (slices.ContainsFunc(filled, isTotalLabel) || hasAmount && row.cell(c.date) == "" && value == ""):
			return RowTotal, nil
		case !hasAmount && len(filled) == 1 && isProse(filled[0]):
			r.note = cmp.Or(r.note, refuse(row.line, "%s stands among the lines, and is not a payment", quote(filled[0])))
			return RowIgnored, nil
		}
	}
	switch {
	case isTotalLabel(reference), r.countsLines(reference) && isTotalLabel(row.cell(0)):
		return RowTotal, nil
	case plain(reference) == c.names[c.reference] && plain(row.cell(c.last)) == c.names[c.last]:
		return RowIgnored, nil // the header again, where pages or files were joined
	case len(r.layout.RowTypes) > 0:
		return "", refuse(row.line, "the type of row %s is not among the layout's RowTypes", quote(value))
	case slices.Contains([]string{"reversal", "reversed", "refund", "refunded", "void", "voided", "chargeback"}, plain(value)):
		return RowReversal, nil
	}
	return RowPayment, nil
}

// countsLines reports whether a cell gives the number of lines so far, as a
// total row may where the references stand. A store may be called Total too.
func (r *reader) countsLines(cell string) bool {
	count, _, _ := strings.Cut(cell, " ")
	return count == strconv.Itoa(len(r.file.lines))
}

// isProse tells a footer such as "End of report" from a row that was cut short
// or that has another separator.
func isProse(text string) bool {
	return strings.ContainsAny(text, " #*") && !strings.ContainsAny(text, ";|\t") && strings.Count(text, ",") == strings.Count(text, ", ")
}

// checkShape catches cells that have slipped into the wrong column, as after an
// unquoted 1,200.00.
func (r *reader) checkShape(row *row) error {
	header := len(r.columns.names)
	r.width = cmp.Or(r.width, row.width())
	switch {
	case row.width() <= max(r.columns.reference, r.columns.amount, r.columns.credit, r.columns.debit),
		row.width() <= r.columns.last && row.width() < r.width:
		return refuse(row.line, "the row has %d cells and the header has %d: the file may be cut short", row.width(), header)
	case row.width() > header && (row.width() != r.width || len(row.filled(header)) > 0):
		return refuse(row.line, "the row has %d cells and the header has %d: a cell that holds the separator needs quotation marks", row.width(), header)
	}
	return nil
}

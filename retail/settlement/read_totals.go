package settlement

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// totalLabel matches "Batch Total:" and "Total (3 payments)", but not a reference such as "TOTAL-7".
var totalLabel = regexp.MustCompile(`(?i)^(\pL+ ){0,2}(sub-?|grand)?(totals?|sum|summe|gesamt)(:|:? .*)?$`)

func isTotalLabel(cell string) bool {
	return (!hasDigit(cell) || strings.Contains(cell, " ")) && totalLabel.MatchString(cell)
}

// isTotal recognises a total row by its label. Only the last row can be one without a label.
func (r *reader) isTotal(row row) bool {
	reference := row.cell(r.reference)
	if reference == "" {
		return slices.ContainsFunc(row.cells, isTotalLabel) || r.amount.stated(row) != "" && row.cell(r.date)+row.cell(r.rowType) == ""
	}
	// A total row may count the lines where the references stand. A shop may be called Total too.
	count, _, _ := strings.Cut(reference, " ")
	return isTotalLabel(reference) || len(count) < 8 && count == strconv.Itoa(r.file.lines) && isTotalLabel(row.cell(0))
}

// label matches words as people write them, and not as a till makes up a reference.
var label = regexp.MustCompile(`^(\pL\p{Ll}{2,}|[\pL:().,-]+( [\pL:().,-]+)+)$`)

// checkNotATotal refuses a line that may be a total or a balance under a name that the reader does not know.
func (r *reader) checkNotATotal(row row, written sums) error {
	reference := row.cell(r.reference)
	words, spaced := !hasDigit(reference), strings.Contains(reference, " ")
	addsUp := written.amount == r.total.meant.amount && (r.file.lines > 1 || r.file.lines == 1 && r.numbered)
	r.numbered = !words
	if (addsUp && spaced || words && (addsUp || spaced) && label.MatchString(reference)) && r.layout.RowTypes[plain(reference)] == "" {
		return refuse(row.line, "%s could be a total or a label, and not a payment: remove the row, or list that text in the layout's RowTypes", quote(reference))
	}
	return nil
}

// tally holds what a total row may state. A file whose reversals are unsigned may
// total a column as written, or as meant.
type tally struct{ written, meant sums }

func (t tally) plus(written, meant sums) tally {
	return tally{t.written.plus(written), t.meant.plus(meant)}
}

// takeTotal checks a total row against the lines since the last one, or else against all so far.
func (r *reader) takeTotal(row row) error {
	if len(row.cells) > len(r.all) && strings.Join(row.cells[len(r.all):], "") != "" {
		return r.checkShape(row)
	}
	_, labelled := r.layout.RowTypes[plain(cmp.Or(row.cell(r.rowType), row.cell(r.reference)))]
	for column, cell := range row.cells {
		if isTotalLabel(cell) {
			labelled, row.cells[column] = true, ""
		}
	}
	stated, err := r.written(row, true)
	if err == nil && r.compare(row, stated, r.section) != nil {
		err = r.compare(row, stated, r.total)
	}
	if r.section = (tally{}); !labelled {
		r.footer = cmp.Or(r.footer, refuse(row.line, "the row has no reference, and is not a total at the end of the file"))
		if err != nil {
			return r.footer
		}
	}
	return err
}

// compare checks the figures that a total row does not leave empty.
func (r *reader) compare(row row, stated sums, with tally) error {
	one := func(name, cells string, stated, written, meant micros) error {
		if cells == "" || r.figures.agree(stated, written) || r.figures.agree(stated, meant) {
			return nil
		}
		return refuse(row.line, "the %s is %s, and the lines above it add up to %s", name, r.figures.show(stated), r.figures.show(written))
	}
	return cmp.Or(
		one("total", r.amount.stated(row), stated.amount, with.written.amount, with.meant.amount),
		one("total of commission", row.joined(r.commission...), stated.commission, with.written.commission, with.meant.commission),
		one("net total", r.net.stated(row), stated.net, with.written.net, with.meant.net),
	)
}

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
	addsUp := written.amount == r.totals.all.meant.amount && (r.file.lines > 1 || r.file.lines == 1 && r.numbered)
	r.numbered = !words
	if (addsUp && spaced || words && (addsUp || spaced) && label.MatchString(reference)) && r.layout.RowTypes[plain(reference)] == "" {
		return refuse(row.line, "%s could be a total or a label, and not a payment: remove the row, or list that text in the layout's RowTypes", quote(reference))
	}
	return nil
}

// tally holds what a total row may state. A file whose reversals are unsigned may
// total a column as written, or as meant.
type tally struct{ written, meant sums }

// totals checks a file's total rows.
type totals struct {
	// all covers every line so far, and section the lines since the last total row.
	all, section tally
	// whole has the total rows that can only be the whole file's.
	whole []totalRow
}

type totalRow struct {
	line     int
	labelled bool
	figures  sums
	// The figures that the row leaves empty are not checked.
	hasAmount, hasCommission, hasNet bool
}

func (t *totals) add(written, meant sums) {
	t.all = tally{t.all.written.plus(written), t.all.meant.plus(meant)}
	t.section = tally{t.section.written.plus(written), t.section.meant.plus(meant)}
}

func (r *reader) takeTotal(row row) (err error) {
	if len(row.cells) > len(r.all) && strings.Join(row.cells[len(r.all):], "") != "" {
		return r.checkShape(row)
	}
	_, listed := r.layout.RowTypes[plain(cmp.Or(row.cell(r.rowType), row.cell(r.reference)))]
	total := totalRow{line: row.line, labelled: listed}
	for column, cell := range row.cells {
		if isTotalLabel(cell) {
			total.labelled, row.cells[column] = true, ""
		}
	}
	if !total.labelled {
		r.footer = cmp.Or(r.footer, refuse(row.line, "the row has no reference"))
	}
	total.hasAmount, total.hasNet = r.amount.stated(row) != "", r.net.stated(row) != ""
	total.hasCommission = slices.ContainsFunc(r.commission, func(column int) bool { return row.cell(column) != "" })
	if total.figures, err = r.written(row, true); err != nil {
		return err
	}
	t := &r.totals
	if total.differs(t.all, r.figures) != nil && total.differs(t.section, r.figures) != nil {
		if t.whole = append(t.whole, total); len(t.whole) > maxTitleLines {
			return t.finish(r.figures)
		}
	}
	t.section = tally{}
	return nil
}

func (t *totals) finish(f figures) error {
	for _, total := range t.whole {
		if err := total.differs(t.all, f); err != nil {
			return err
		}
	}
	return nil
}

func (t totalRow) differs(from tally, f figures) error {
	for _, each := range []struct {
		stated                bool
		name                  string
		total, written, meant micros
	}{
		{t.hasAmount, "total", t.figures.amount, from.written.amount, from.meant.amount},
		{t.hasCommission, "total of commission", t.figures.commission, from.written.commission, from.meant.commission},
		{t.hasNet, "net total", t.figures.net, from.written.net, from.meant.net},
	} {
		switch {
		case !each.stated || f.agree(each.total, each.written) || f.agree(each.total, each.meant):
		case !t.labelled:
			return refuse(t.line, "the row has no reference, and is not the %s, which is %s", each.name, f.show(each.written))
		default:
			return refuse(t.line, "the %s is %s, and the lines add up to %s", each.name, f.show(each.total), f.show(each.written))
		}
	}
	return nil
}

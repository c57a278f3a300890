package settlement

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// totalLabel matches "Total", "Grand total:" and "Total (3 payments)", but not
// a reference such as "TOTAL-7".
var totalLabel = regexp.MustCompile(`(?i)^(grand |sub[ -]?|net |file |daily )?(totals?|sum|summe|gesamt)(:|:? .*)?$`)

func isTotalLabel(cell string) bool {
	return strings.ContainsAny(cell, "tTmM") && totalLabel.MatchString(cell)
}

// sums are the sums that a total row may state. A file whose reversals are
// unsigned may total its column as written, or net of the reversals.
type sums struct{ amount, written, commission figure }

func (s sums) plus(t sums) sums {
	return sums{s.amount.plus(t.amount), s.written.plus(t.written), s.commission.plus(t.commission)}
}

// totals holds a file's total rows until its decimal mark is known.
type totals struct {
	// sum covers every line so far, and section the lines since the last total row.
	sum, section sums
	rows         []totalRow
}

type totalRow struct {
	line               int
	labelled           bool
	amount, commission *figure
	sum, section       sums
}

const maxTotalRows = 50_000

func (t *totals) add(line sums) { t.sum, t.section = t.sum.plus(line), t.section.plus(line) }

func (r *reader) takeTotal(row *row) error {
	c, t := r.columns, &r.totals
	if len(t.rows) == maxTotalRows {
		return refuse(row.line, "the file has more than %d total rows", maxTotalRows)
	}
	if len(row.filled(len(c.names))) > 0 {
		return r.checkShape(row)
	}
	total := totalRow{line: row.line, sum: t.sum, section: t.section}
	if total.labelled = row.cell(c.rowType) != "" || slices.ContainsFunc(row.filled(0), isTotalLabel); !total.labelled {
		// Only the last row can be a total without saying so.
		r.note = cmp.Or(r.note, refuse(row.line, "the row has no reference"))
	}
	var amountErr, commissionErr error
	if stated := r.statedAmount(row); stated != "" && !isTotalLabel(stated) {
		total.amount = new(figure)
		*total.amount, amountErr = r.amount(row)
	}
	if len(c.commission) > 0 && row.cell(c.commission[0]) != "" && !isTotalLabel(row.cell(c.commission[0])) {
		total.commission = new(figure)
		*total.commission, commissionErr = r.commission(row)
	}
	t.rows, t.section = append(t.rows, total), sums{}
	return cmp.Or(amountErr, commissionErr)
}

// check holds each total row to the lines above it, the lines of its section,
// or the whole file.
func (t *totals) check(mark int) error {
	for _, row := range t.rows {
		amountOK, commissionOK := row.amount == nil, row.commission == nil
		for _, s := range []sums{row.sum, row.section, t.sum} {
			amountOK = amountOK || row.amount[mark] == s.amount[mark] || row.amount[mark] == s.written[mark]
			// A total of fees with six decimal places may be rounded to cents.
			commissionOK = commissionOK || (row.commission[mark]-s.commission[mark]).abs() <= cent/2
		}
		switch {
		case !amountOK && !row.labelled:
			return refuse(row.line, "the row has no reference, and is not the total, which is %s", t.sum.written[mark].amount())
		case !amountOK:
			return refuse(row.line, "the total is %s, and the lines add up to %s", row.amount[mark].amount(), t.sum.written[mark].amount())
		case !commissionOK:
			return refuse(row.line, "the total of commission is %s, and the lines add up to %s",
				row.commission[mark].amount(), t.sum.commission[mark].amount())
		}
	}
	return nil
}

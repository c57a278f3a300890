package settlement

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/check"
)

// reader turns the rows below a header into a file.
type reader struct {
	layout   Layout
	columns  columns
	marks    marks
	calendar calendar
	totals   totals
	file     file

	// onPayments and onReversals are commission as the file signs it. Fees are charges.
	onPayments, onReversals, fees figure
	// faults holds, for each reading, the first refusal that applies to it alone.
	faults [2]error
	// width is the cells in the first line, and note is the refusal for a row
	// that makes sense only at the end of the file, in case a line follows it.
	width int
	note  error
}

// read reads a whole file for the period from..to, or says which line is at fault.
func read(ctx context.Context, source io.Reader, layout Layout, from, to time.Time) (*file, error) {
	text, err := openText(&cappedReader{source, MaxFileBytes})
	if err != nil {
		return nil, err
	}
	rows, columns, err := findHeader(text, layout)
	if err != nil {
		return nil, err
	}
	r := &reader{
		layout: layout, columns: columns, marks: newMarks(layout),
		calendar: calendar{form: layout.DateForm, zone: layout.TimeZone, from: from, to: to},
	}
	for {
		row, err := rows.next()
		switch {
		case errors.Is(err, io.EOF):
			return r.finish()
		case err != nil:
			return nil, err
		case ctx.Err() != nil:
			return nil, check.Unavailable(ctx.Err())
		}
		if err := r.take(row); err != nil {
			return nil, err
		}
	}
}

func (r *reader) take(row *row) error {
	rowType, err := r.classify(row)
	if err != nil || rowType == RowIgnored {
		return err
	}
	if rowType == RowTotal {
		return r.takeTotal(row)
	}
	if err := cmp.Or(r.note, r.checkShape(row)); err != nil {
		return err
	}
	if currency := row.cell(r.columns.currency); currency != "" && currency != "$" && !strings.EqualFold(currency, "usd") {
		return refuse(row.line, "the currency is %s, and only USD can be settled", quote(currency))
	}
	if rowType == RowFee {
		return r.takeFee(row)
	}
	return r.takeLine(row, rowType)
}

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
		case slices.ContainsFunc(filled, isTotalLabel), hasAmount && row.cell(c.date) == "" && value == "":
			return RowTotal, nil
		case !hasAmount && len(filled) == 1 && isProse(filled[0]):
			r.note = cmp.Or(r.note, refuse(row.line, "%s stands among the lines, and is not a payment", quote(filled[0])))
			return RowIgnored, nil
		}
	}
	switch {
	case isTotalLabel(reference), isTotalLabel(row.cell(0)):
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

func (r *reader) finish() (*file, error) {
	mark, err := r.marks.decide()
	if err != nil {
		return nil, err
	}
	f := &r.file
	f.mark, f.total, f.commission = mark, r.totals.sum.amount[mark], r.onPayments[mark]+r.onReversals[mark]
	if r.layout.NegativeCommission || r.onPayments[mark] < 0 {
		f.commission = -f.commission
	}
	f.commission += r.fees[mark]
	if err := cmp.Or(r.faults[mark], r.totals.check(mark)); err != nil {
		return nil, err
	}
	f.sort()
	return f, nil
}

package settlement

import (
	"cmp"
	"context"
	"errors"
	"io"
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
	text, err := openText(&cappedReader{source, maxFileBytes})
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

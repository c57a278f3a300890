package settlement

import (
	"cmp"
	"regexp"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/check"
)

// scientific matches what a spreadsheet makes of a long number.
var scientific = regexp.MustCompile(`^\d([.,]\d+[eE]\+?|[eE]\+)\d+$`)

// takeLine adds a payment or a reversal to the file.
func (r *reader) takeLine(row *row, rowType RowType) error {
	reference := row.cell(r.columns.reference)
	if err := r.checkReference(row.line, reference); err != nil {
		return err
	}
	if strings.Trim(r.statedAmount(row), "$-–− ") == "" {
		return refuse(row.line, "the row has no amount")
	}
	written, amountErr := r.amount(row)
	commission, commissionErr := r.commission(row)
	date, dateErr := r.date(row)
	if err := cmp.Or(amountErr, commissionErr, dateErr); err != nil {
		return err
	}
	amount := written
	switch {
	case rowType == RowReversal, r.layout.Signs == SignsReversalsOnly:
		amount = written.abs().times(-1)
	case r.layout.Signs == SignsPaymentsNegative:
		amount = written.times(-1)
	}
	if amount.negative() {
		r.onReversals = r.onReversals.plus(commission)
	} else {
		r.onPayments = r.onPayments.plus(commission)
	}
	r.file.add(row.line, reference, amount, date)
	r.totals.add(sums{amount: amount, written: written, commission: commission})
	return r.checkSize(row.line, amount, commission)
}

func (r *reader) checkReference(line int, reference string) error {
	switch {
	case reference == "":
		return refuse(line, "the row has no reference")
	case len(reference) > check.MaxText:
		return refuse(line, "the reference is longer than %d bytes", check.MaxText)
	case strings.Contains(reference, "\n"):
		return refuse(line, "the reference runs over several lines: a quotation mark may be missing")
	case scientific.MatchString(reference):
		return refuse(line, "a spreadsheet has turned the reference into %s and lost its digits: import the network's own file", quote(reference))
	case len(r.file.lines) == maxLines:
		return refuse(line, "the file has more than %d lines", maxLines)
	case len(r.file.references)+len(reference) > maxReferenceBytes:
		return refuse(line, "the file's references add up to more than %d MiB", maxReferenceBytes>>20)
	}
	return nil
}

// checkSize refuses figures that no till takes. Under a reading that may yet be
// ruled out, the refusal waits.
func (r *reader) checkSize(line int, amount, charge figure) error {
	for mark := range amount {
		switch {
		case r.faults[mark] != nil:
		case amount[mark].abs() >= maxFigure, charge[mark].abs() >= maxFigure, r.fees[mark].abs() >= maxLines*maxFigure/2:
			r.faults[mark] = refuse(line, "a figure is %s or more", maxFigure.amount())
		case amount[mark]%cent != 0:
			r.faults[mark] = refuse(line, "the amount %s is not a whole number of cents", amount[mark].amount())
		}
		if r.faults[mark] != nil && r.marks.ruledOut[1-mark] {
			return r.faults[mark]
		}
	}
	return nil
}

// statedAmount returns whatever stands in a row's columns for the amount.
func (r *reader) statedAmount(row *row) string {
	return row.cell(r.columns.amount) + row.cell(r.columns.credit) + row.cell(r.columns.debit)
}

// amount returns a row's amount, signed as the file signs it.
func (r *reader) amount(row *row) (figure, error) {
	c := r.columns
	if c.amount == absent {
		credit, creditErr := r.marks.read(row.line, row.cell(c.credit))
		debit, debitErr := r.marks.read(row.line, row.cell(c.debit))
		return credit.plus(debit.abs().times(-1)), cmp.Or(creditErr, debitErr)
	}
	amount, err := r.marks.read(row.line, row.cell(c.amount))
	if err != nil {
		return figure{}, err
	}
	return directed(row, c.direction, amount, 1)
}

func (r *reader) commission(row *row) (figure, error) {
	var sum figure
	for _, column := range r.columns.commission {
		part, err := r.marks.read(row.line, row.cell(column))
		if err != nil {
			return figure{}, err
		}
		sum = sum.plus(part)
	}
	return directed(row, r.columns.commissionDirection, sum, -1)
}

// directed gives a figure the sign that a CR or DR column calls for.
func directed(row *row, column int, f figure, credit micros) (figure, error) {
	switch direction := row.cell(column); plain(direction) {
	case "":
		return f, nil
	case "cr", "c", "credit":
		return f.abs().times(credit), nil
	case "dr", "d", "db", "debit":
		return f.abs().times(-credit), nil
	default:
		return figure{}, refuse(row.line, "%s is neither CR nor DR", quote(direction))
	}
}

func (r *reader) date(row *row) (time.Time, error) {
	date, clock, zone := row.cell(r.columns.date), row.cell(r.columns.time), row.cell(r.columns.zone)
	if date == "" {
		return time.Time{}, nil
	}
	t, err := r.calendar.read(date, clock, zone)
	if err == nil && check.Time("", t) != nil {
		err = errNotADate
	}
	if err != nil {
		return time.Time{}, refuse(row.line, "%s %v", quote(strings.TrimSpace(date+" "+clock+" "+zone)), err)
	}
	return t, nil
}

// takeFee adds a charge that belongs to no payment.
func (r *reader) takeFee(row *row) error {
	fee, err := r.marks.read(row.line, row.cell(r.columns.fee))
	if r.columns.fee == absent {
		fee, err = r.amount(row)
		r.totals.add(sums{written: fee})
	}
	if err != nil {
		return err
	}
	r.fees = r.fees.plus(fee.abs())
	return r.checkSize(row.line, figure{}, fee)
}

package settlement

import (
	"cmp"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/onramp/onramp/internal/check"
)

// scientific matches what a spreadsheet makes of a long number.
var scientific = regexp.MustCompile(`^\d([.,]\d+[eE]\+?|[eE]\+)\d+$`)

// sums are the figures of a row, or of several rows together.
type sums struct{ amount, commission, net micros }

func (s sums) plus(t sums) sums {
	return sums{s.amount + t.amount, s.commission + t.commission, s.net + t.net}
}

// takeLine adds a payment or a reversal to the file.
func (r *reader) takeLine(row row, rowType RowType) error {
	reference := row.cell(r.reference)
	if err := checkReference(row.line, reference); err != nil {
		return err
	} else if strings.Trim(r.amount.stated(row), "$-–− ") == "" {
		return refuse(row.line, "the row has no amount")
	}
	written, err := r.written(row, false)
	if err != nil {
		return err
	}
	meant := written
	switch {
	case rowType == RowReversal, r.layout.Signs == SignsReversalsOnly:
		meant.amount = -written.amount.abs()
	case r.layout.Signs == SignsPaymentsNegative:
		meant.amount = -written.amount
	}
	if meant.amount%r.figures.unit != 0 {
		return refuse(row.line, "the amount %s has more decimal places than %s", r.figures.show(meant.amount), strings.ToUpper(r.figures.currency.String()))
	}
	if meant.commission, err = r.charge(row, written, meant.amount); err != nil {
		return err
	}
	if err := cmp.Or(r.checkNotATotal(row, written), r.count(row, written, meant)); err != nil {
		return err
	}
	return r.file.add(line{Number: row.line, Reference: reference, Units: int64(meant.amount / r.figures.unit), Date: r.readDate(row)})
}

func checkReference(line int, reference string) error {
	switch {
	case reference == "":
		return refuse(line, "the row has no reference")
	case len(reference) > check.MaxText:
		return refuse(line, "the reference is longer than %d bytes", check.MaxText)
	case strings.ContainsRune(reference, utf8.RuneError):
		return refuse(line, "the reference %s cannot be decoded: save the file in UTF-8", quote(reference))
	case strings.Contains(reference, "\n"):
		return refuse(line, "the reference runs over several lines: a quotation mark may be missing")
	case strings.ContainsAny(reference, ".,+") && scientific.MatchString(reference):
		return refuse(line, "a spreadsheet has turned the reference into %s and lost its digits: import the network's own file", quote(reference))
	}
	return nil
}

// written returns a row's figures, signed as the file signs them.
func (r *reader) written(row row, isTotal bool) (w sums, err error) {
	var amountErr, netErr error
	amount, commissionDirection := r.amount, r.commissionDirection
	if isTotal && row.cell(amount.direction) == "" { // a total may carry its own sign
		amount.direction = absent
	}
	if isTotal && row.cell(commissionDirection) == "" {
		commissionDirection = absent
	}
	w.amount, amountErr = r.signed(row, amount)
	w.net, netErr = r.signed(row, r.net)
	for _, column := range r.commission {
		part, partErr := r.figures.read(row.line, row.cell(column))
		w.commission, err = w.commission+part, cmp.Or(err, partErr)
	}
	if err = cmp.Or(amountErr, err, netErr); err == nil && commissionDirection != absent {
		w.commission, err = r.directed(row, commissionDirection, w.commission)
		w.commission = -w.commission
	}
	return w, err
}

func (r *reader) signed(row row, c signedColumns) (micros, error) {
	if c.sum != absent {
		sum, err := r.figures.read(row.line, row.cell(c.sum))
		if err != nil || c.direction == absent {
			return sum, err
		}
		return r.directed(row, c.direction, sum)
	}
	credit, creditErr := r.figures.read(row.line, row.cell(c.credit))
	debit, debitErr := r.figures.read(row.line, row.cell(c.debit))
	return credit - debit.abs(), cmp.Or(creditErr, debitErr, r.noteDebit(row, debit))
}

// directed gives a figure the sign that a CR or DR column calls for.
func (r *reader) directed(row row, column int, sum micros) (micros, error) {
	switch direction := plain(row.cell(column)); {
	case sum == 0:
		return sum, nil
	case among(direction, " dr d db debit "):
		return -sum.abs(), r.noteDebit(row, sum)
	case !among(direction, " cr c credit "):
		return 0, refuse(row.line, "%s is neither CR nor DR", quote(row.cell(column)))
	case sum < 0:
		return 0, refuse(row.line, "the figure %s is negative, and the row calls it a credit", r.figures.show(sum))
	}
	return sum, nil
}

// noteDebit refuses a file that writes some debits with a minus sign and some
// without, since one sort may be money that comes back.
func (r *reader) noteDebit(row row, debit micros) error {
	if r.firstDebit = cmp.Or(r.firstDebit, debit); debit != 0 && (debit < 0) != (r.firstDebit < 0) {
		return refuse(row.line, "the debit %s has another sign than the debits before it, so one of them may be a credit", r.figures.show(debit))
	}
	return nil
}

// charge returns what the network keeps of a line, which is negative if it gives
// a fee back. The layout or the row's net must say so wherever the sign is in doubt.
func (r *reader) charge(row row, written sums, amount micros) (micros, error) {
	readings := []micros{written.commission}
	switch turned := amount != written.amount || amount < 0 && r.amount.direction != absent; {
	case r.commissionDirection != absent, r.layout.Charges == ChargesPositive, written.commission == 0:
	case r.layout.Charges == ChargesNegative:
		readings[0] = -written.commission
	case turned, written.commission < 0 && (amount >= 0 || r.net.stated(row) != ""):
		readings = append(readings, -written.commission)
	}
	if r.net.stated(row) == "" {
		if len(readings) > 1 {
			return 0, refuse(row.line, "the commission %s could be charged or given back: set the layout's Charges", r.figures.show(written.commission))
		}
		return readings[0], nil
	}
	for _, charge := range readings {
		// A row whose amount has no sign of its own may write its net either way.
		unsigned := amount != written.amount || r.amount.direction != absent
		if r.figures.agree(amount-charge, written.net) || unsigned && r.figures.agree(amount-charge, -written.net) {
			return charge, nil
		}
	}
	return 0, refuse(row.line, "the net is %s, and the amount less the commission is %s", r.figures.show(written.net), r.figures.show(amount-readings[0]))
}

// takeFee adds a charge that belongs to no payment, or one that is given back.
func (r *reader) takeFee(row row, rowType RowType) error {
	written, err := r.written(row, false)
	if err != nil {
		return err
	}
	var charge micros
	switch stated := cmp.Or(written.net, written.amount, written.commission); {
	case rowType == RowFeeRefund:
		charge = -stated.abs()
	case written.net != 0 && r.net.sum == absent, written.net == 0 && written.amount != 0 && (r.amount.sum == absent || r.amount.direction != absent):
		charge = -stated // the file says whether it is a debit or a credit
	default:
		charge, err = stated.abs(), r.noteDebit(row, stated)
	}
	if written.net == 0 && written.amount != 0 && written.commission != 0 && written.commission.abs() != charge.abs() {
		err = refuse(row.line, "the fee has both an amount and a commission, and no net that says what it comes to")
	}
	return cmp.Or(err, r.count(row, written, sums{commission: charge}))
}

// count adds a row to the file's sums.
func (r *reader) count(row row, written, meant sums) error {
	meant.net = meant.amount - meant.commission
	r.total, r.section = r.total.plus(written, meant), r.section.plus(written, meant)
	switch sum := r.total; {
	case max(written.amount.abs(), written.commission.abs(), written.net.abs()) >= maxFigure:
		return refuse(row.line, "a figure is %s or more", r.figures.show(maxFigure))
	case max(sum.meant.amount.abs(), sum.meant.commission.abs(), sum.written.amount.abs(), sum.written.commission.abs()) >= maxSum:
		return refuse(row.line, "the lines add up to %s or more", r.figures.show(maxSum))
	}
	return nil
}

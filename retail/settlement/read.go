package settlement

import (
	"cmp"
	"context"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/onramp/onramp/internal/check"
)

// reader turns rows into a file. Whatever could change the money is understood,
// is ignored because the layout says so, or refuses the file.
type reader struct {
	header
	layout    Layout
	figures   figures
	periodEnd time.Time
	file      *file

	// total covers every line so far, and section the lines since the last total row.
	total, section tally
	// numbered is set if the last reference had a digit.
	numbered bool
	// width is the cells in the first line.
	width int
	// footer is the refusal for a row that makes sense only at the end of the file, in case a line follows it.
	footer error
	// firstDebit shows whether the file writes debits with a minus sign.
	firstDebit micros
}

// read reads a whole file for a settlement into f, or says which line is at fault.
func read(ctx context.Context, source io.Reader, layout Layout, draft *record, f *file) error {
	head, text, err := openText(source)
	if err != nil {
		return err
	}
	r := &reader{layout: layout, file: f, figures: newFigures(layout, draft.Currency), periodEnd: draft.To}
	if r.header, err = findHeader(head, layout, draft.Currency.String()); err != nil {
		return err
	}
	if err := r.checkTitles(head[:r.end]); err != nil {
		return err
	}
	r.findDecimalMark(head[r.end:])
	_, _ = io.CopyN(io.Discard, text, int64(r.end)) // these bytes are in its buffer
	for rows := newRows(text, r.separator, r.line); ctx.Err() == nil; {
		row, err := rows.next()
		if errors.Is(err, io.EOF) {
			f.columns, f.total, f.commission = r.all, r.total.meant.amount, r.total.meant.commission
			return f.finish()
		} else if err == nil {
			err = r.take(row)
		}
		if err != nil {
			return err
		}
	}
	return check.Unavailable(ctx.Err())
}

// checkTitles refuses a payment that stands above the header.
func (r *reader) checkTitles(titles string) error {
	for line, text := range slices.Collect(strings.Lines(titles)) {
		title, _ := newRows(strings.NewReader(text), r.separator, line).next()
		_, listed := r.layout.RowTypes[plain(title.cell(r.rowType))]
		if !listed && len(title.cells) == len(r.all) && hasDigit(title.cell(r.reference)) && r.figures.isFigure(r.amount.stated(title)) {
			return refuse(title.line, "a row above the header looks like a payment: move the header up, or list the row's type in the layout")
		}
	}
	return nil
}

// findDecimalMark looks ahead, since "1,200" means nothing until another figure shows the mark.
func (r *reader) findDecimalMark(head string) {
	for rows := newRows(strings.NewReader(head), r.separator, 0); r.figures.mark == 0; {
		row, err := rows.next()
		if err != nil {
			return
		}
		for _, column := range []int{r.amount.sum, r.amount.credit, r.amount.debit} {
			r.figures.learn(row.cell(column), true)
		}
		for _, column := range append([]int{r.net.sum, r.net.credit, r.net.debit}, r.commission...) {
			r.figures.learn(row.cell(column), false)
		}
	}
}

func (r *reader) take(row row) error {
	rowType, err := r.classify(row)
	switch {
	case err != nil:
		return err
	case rowType == RowIgnored:
		return r.checkQuotes(row)
	case rowType == RowTotal:
		return cmp.Or(r.checkQuotes(row), r.takeTotal(row))
	}
	if err := cmp.Or(r.footer, r.checkQuotes(row), r.checkShape(row), r.checkOtherCells(row)); err != nil {
		return err
	}
	if rowType == RowFee || rowType == RowFeeRefund {
		return r.takeFee(row, rowType)
	}
	return r.takeLine(row, rowType)
}

// The words that the reader knows by itself.
const (
	paymentWords  = " payment cash cashin cashload cashdeposit load reload deposit sale purchase settled "
	reversalWords = " reversal reversed refund refunded void voided chargeback "
	settledWords  = " completed complete settled approved paid success successful succeeded ok posted cleared processed "
	// unsettledWords are suspect even in a column that only describes.
	unsettledWords = reversalWords + "cancelled canceled declined failed rejected returned pending disputed "
)

// moneyInProse matches a sum in a sentence, but not a date or a time.
var moneyInProse = regexp.MustCompile(`(^|[^\d.,:])\d[\d,]*[.,]\d\d($|[^\d.,]|\.$)|\p{Sc}`)

// classify says what a row is.
func (r *reader) classify(row row) (RowType, error) {
	reference, word := row.cell(r.reference), row.cell(r.rowType)
	first := slices.IndexFunc(row.cells, func(cell string) bool { return strings.Trim(cell, "-=_ ") != "" })
	if first == absent || r.line > 0 && reference == r.names.cell(r.reference) && r.amount.stated(row) == r.amount.stated(r.names) {
		return RowIgnored, nil // a blank row, a rule, or the header again where pages were joined
	}
	rowType, listed := r.layout.RowTypes[plain(word)]
	if !listed && len(r.layout.RowTypes) > 0 {
		rowType, listed = r.layout.RowTypes[plain(reference)]
	}
	switch hasAmount := r.amount.stated(row) != ""; {
	case listed:
	case r.isTotal(row):
		return RowTotal, nil
	case !hasAmount && isProse(row.cells[first]) && strings.Join(row.cells[first+1:], "") == "":
		if moneyInProse.MatchString(row.cells[first]) {
			return "", refuse(row.line, "the note %s names a sum that is in no line: remove it, or make it a line", quote(row.cells[first]))
		}
		r.footer = cmp.Or(r.footer, refuse(row.line, "%s stands among the lines, and is not a payment", quote(row.cells[first])))
		return RowIgnored, nil
	case r.rowType != absent && len(r.layout.RowTypes) > 0, r.rowType != absent && word != "" && !among(plain(word), paymentWords+reversalWords):
		return "", refuse(row.line, "the type of row %s is not known: list it in the layout's RowTypes", quote(word))
	case r.rowType != absent && among(plain(word), reversalWords):
		rowType = RowReversal
	default:
		rowType = RowPayment
	}
	if r.status == absent || rowType != RowPayment && rowType != RowReversal {
		return rowType, nil
	}
	status := row.cell(r.status)
	switch meaning, listed := r.layout.Statuses[plain(status)]; {
	case listed && meaning != RowPayment:
		return meaning, nil
	case listed, among(plain(status), settledWords), rowType == RowReversal && among(plain(status), reversalWords):
		return rowType, nil
	}
	return "", refuse(row.line, "the status %s does not say whether the money is paid, left out or taken back: list it in the layout's Statuses", quote(status))
}

// isProse tells a footer such as "End of report" from a row that was cut short
// or that has another separator.
func isProse(text string) bool {
	return strings.ContainsAny(text, " #*") && !strings.ContainsAny(text, ";|\t") && strings.Count(text, ",") == strings.Count(text, ", ")
}

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsDigit) }

// checkQuotes catches a quotation mark that has swallowed a payment.
func (r *reader) checkQuotes(row row) error {
	for _, cell := range row.cells {
		if _, rest, found := strings.Cut(cell, "\n"); found {
			for text := range strings.Lines(rest) {
				inner, _ := newRows(strings.NewReader(text), r.separator, 0).next()
				if inner.cell(r.reference) != "" && hasDigit(r.amount.stated(inner)) {
					return refuse(row.line, "a cell runs on into the next rows: a quotation mark is never closed")
				}
			}
		}
	}
	return nil
}

// checkShape catches cells that have slipped into the wrong column, as after an
// unquoted 1,200.00.
func (r *reader) checkShape(row row) error {
	width, header := len(row.cells), len(r.all)
	r.width = cmp.Or(r.width, width)
	switch {
	case width <= max(r.reference, r.amount.sum, r.amount.credit, r.amount.debit),
		width < r.width && width < header && slices.ContainsFunc(r.all[width:], func(c Column) bool { return c.ReadAs != ignored }):
		return refuse(row.line, "the row has %d cells and the header has %d: the file may be cut short", width, header)
	case width > header && (width != r.width || strings.Join(row.cells[header:], "") != ""):
		return refuse(row.line, "the row has %d cells and the header has %d: a cell that holds the separator needs quotation marks", width, header)
	}
	return nil
}

// checkOtherCells refuses what a line says outside the columns of its figures.
func (r *reader) checkOtherCells(row row) error {
	for _, column := range r.currency {
		if cell := row.cell(column); cell != "" && !slices.ContainsFunc(r.figures.symbols, func(s string) bool { return strings.EqualFold(s, cell) }) {
			return refuse(row.line, "the currency is %s, and this network settles in %s", quote(cell), strings.ToUpper(r.figures.currency.String()))
		}
	}
	for i, column := range r.unread {
		cell := row.cell(column)
		if word, _, _ := strings.Cut(cell, " "); cell != "" && (!r.descriptive[i] || among(plain(word), unsettledWords)) {
			return refuse(row.line, "the column %s holds %s, which could change the money: name the column in the layout, or list it in Ignore",
				quote(r.all[column].Name), quote(cell))
		}
	}
	return nil
}

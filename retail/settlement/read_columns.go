package settlement

import (
	"slices"
	"strings"
)

// absent is the position of a column that the file does not have.
const absent = -1

// columns holds the position of each of [Columns] in a file.
type columns struct {
	reference, amount, credit, debit, direction int
	commission                                  []int
	commissionDirection, fee                    int
	date, time, zone, currency, rowType         int

	// names are the header's cells, and last is the rightmost column that is read.
	names []string
	last  int
}

// miss says why a row is not the header, and how many columns it did have.
type miss struct {
	err   error
	found int
}

// locator finds columns in a row that may be the header.
type locator struct {
	miss
	header *row
	names  []string
	taken  []int
}

func locate(header *row, named Columns) (columns, miss) {
	l := &locator{header: header}
	for column := range header.width() {
		l.names = append(l.names, plain(header.cell(column)))
	}
	c := columns{names: l.names, amount: absent, credit: absent, debit: absent}
	c.reference = l.find(named.Reference, "reference ref referenceid referenceno referencenumber refno refid paymentreference "+
		"transactionreference transactionref transactionid txnid paymentid")
	if named.Credit == "" {
		c.amount = l.find(named.Amount, "amount amt gross grossamount principal principalamount transactionamount paymentamount cashamount")
	}
	if c.amount == absent {
		c.credit, c.debit = l.find(named.Credit, "credit creditamount grosscredit"), l.find(named.Debit, "debit debitamount grossdebit")
	}
	l.require(c.reference != absent, "reference")
	l.require(c.amount != absent || c.credit != absent && c.debit != absent, "amount")

	c.direction = l.find(named.Direction, "direction crdr drcr debitcredit creditdebit debitorcredit")
	for _, name := range named.Commission {
		c.commission = append(c.commission, l.find(name, ""))
	}
	c.fee = l.find(named.Fee, "")
	if len(named.Commission) == 0 {
		if column := l.find("", "commission commissions commissionamount fee fees feeamount"); column != absent {
			c.commission = []int{column}
		}
	}
	c.commissionDirection = l.find(named.CommissionDirection, "")
	c.date = l.first(named.Date, "date datetime timestamp transactiondate paymentdate takenat createdat created creationdate")
	c.time = l.first(named.Time, "time transactiontime")
	c.zone = l.first(named.Zone, "timezone")
	c.currency = l.first(named.Currency, "currency ccy currencycode")
	c.rowType = l.first(named.Type, "type transactiontype rowtype recordtype")
	if c.date == absent {
		c.time = absent
	}
	c.last = slices.Max(append(l.taken, absent))
	return c, l.miss
}

// find returns the column that the layout names. If it names none, it returns
// the column with the first ordinary name, or else the only one with another.
func (l *locator) find(name, ordinary string) int {
	matches := l.matches(name, ordinary)
	if usual, _, _ := strings.Cut(ordinary, " "); name == "" && len(l.matches("", usual)) == 1 {
		matches = matches[:1]
	}
	if len(matches) > 1 {
		l.found += 2
		l.fail("the columns %s and %s could be the same thing: remove one, or name the right one in the layout",
			quote(l.header.cell(matches[0])), quote(l.header.cell(matches[1])))
	}
	return l.take(name, matches)
}

// first is find for a column that decides no amount, where a tie does no harm.
func (l *locator) first(name, ordinary string) int { return l.take(name, l.matches(name, ordinary)) }

func (l *locator) matches(name, ordinary string) []int {
	wanted := strings.Fields(ordinary)
	if name != "" {
		wanted = []string{plain(name)}
	}
	var matches []int
	for _, want := range wanted {
		for column, has := range l.names {
			if name == "" && slices.Contains(l.taken, column) {
				continue
			}
			if has == want || name == "" && (has == want+"usd" || has == want+"utc") {
				matches = append(matches, column)
			}
		}
	}
	return matches
}

func (l *locator) take(name string, matches []int) int {
	if len(matches) == 0 {
		if name != "" {
			l.fail("the header has no column %s", quote(name))
		}
		return absent
	}
	l.found++
	l.taken = append(l.taken, matches[0])
	return matches[0]
}

func (l *locator) require(ok bool, what string) {
	if !ok {
		l.fail("the header has no column for the %s: call it %q, or name it in the layout", what, what)
	}
}

func (l *locator) fail(format string, args ...any) {
	if l.err == nil {
		l.err = refuse(l.header.line, format, args...)
	}
}

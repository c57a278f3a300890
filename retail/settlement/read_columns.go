package settlement

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

const (
	// absent is the position of a column that the file does not have.
	absent = -1
	// maxTitleLines is how far down the header row is looked for.
	maxTitleLines = 100
	maxColumns    = 500
)

// signedColumns hold a sum: in one column, with or without another for CR or DR,
// or in a pair.
type signedColumns struct{ sum, direction, credit, debit int }

func (c signedColumns) stated(r row) string { return r.joined(c.sum, c.credit, c.debit) }

// columns holds the position of each of [Columns] in a file.
type columns struct {
	reference, rowType, status, commissionDirection, date, time, zone int
	amount, net                                                       signedColumns
	commission, currency                                              []int
	// unread has the columns that the layout neither reads nor ignores. Only a descriptive one may be filled.
	unread      []int
	descriptive []bool
	names       row
	all         []Column
}

// header is the row that names a file's columns.
type header struct {
	columns
	separator rune
	// line is its number, and end the size of the text through it. Both are zero if the layout gives it.
	line, end int
}

// findHeader returns the first row that has the layout's columns, under any
// separator. Rows above it are titles.
func findHeader(head string, layout Layout, currency string) (header, error) {
	separators := []rune(",;\t|")
	if len(layout.Header) > 0 {
		found, _, err := locate(row{1, layout.Header}, layout, currency)
		commonest := slices.MaxFunc(separators, func(a, b rune) int {
			return cmp.Compare(strings.Count(head, string(a)), strings.Count(head, string(b)))
		})
		return header{columns: found, separator: commonest}, err
	}
	var h header
	best, refusal := 0, refuse(1, "no header row names the columns of the reference and the amount: add one, or give the layout a Header")
	for text := range strings.Lines(head) {
		if h.line, h.end = h.line+1, h.end+len(text); h.line > maxTitleLines {
			break
		}
		if declared, ok := strings.CutPrefix(strings.ToLower(strings.TrimLeft(text, `"`)), "sep="); ok && strings.IndexAny(declared, ",;\t|^~:") == 0 {
			separators = []rune(declared[:1])
		}
		for _, h.separator = range separators {
			candidate, err := newRows(strings.NewReader(text), h.separator, h.line-1).next()
			if err != nil || len(candidate.cells) > maxColumns {
				continue
			}
			var score int
			if h.columns, score, err = locate(candidate, layout, currency); err == nil {
				return h, nil
			} else if score > best {
				best, refusal = score, err
			}
		}
	}
	return header{}, refusal
}

// locator finds columns in a row that may be the header.
type locator struct {
	header row
	names  []string
	all    []Column
	// found counts the columns that fit, and err is the first thing that does not.
	found int
	err   error
}

func locate(header row, layout Layout, currency string) (c columns, found int, err error) {
	l, named := &locator{header: header}, layout.Columns
	for _, cell := range header.cells {
		l.names, l.all = append(l.names, plain(cell)), append(l.all, Column{Name: strings.ToValidUTF8(cell, "\uFFFD")})
	}
	for column, name := range l.names {
		if slices.ContainsFunc(named.Ignore, func(ignored string) bool { return plain(ignored) == name }) {
			l.all[column].ReadAs = ignored
		}
	}
	// The layout's own names go first, so that no ordinary name takes their columns.
	wanted := c.wanted(named)
	for _, w := range wanted {
		*w.into = l.named(w.as, w.name)
	}
	for _, name := range named.Commission {
		c.commission = append(c.commission, l.named("commission", name))
	}
	if named.Currency != "" {
		c.currency = []int{l.named("currency", named.Currency)}
	}
	for _, w := range wanted {
		if w.name == "" && (w.unless == nil || *w.unless == absent) {
			*w.into = l.ordinary(w.as, w.ordinary, currency)
		}
	}
	if c.reference == absent {
		l.fail(`the header has no column for the reference: call it "reference", or name it in the layout`)
	} else if c.amount.sum == absent && (c.amount.credit == absent || c.amount.debit == absent) {
		l.fail(`the header has no column for the amount: call it "amount", or name it in the layout`)
	}
	for column, name := range l.names {
		word := strings.ToLower(strings.TrimRightFunc(lastWord.FindString(header.cells[column]), func(r rune) bool { return !unicode.IsLetter(r) }))
		switch {
		case l.all[column].ReadAs != "":
		case len(named.Commission) == 0 && among(strings.TrimSuffix(name, currency), commissionNames) && slices.Index(l.names, name) == column:
			c.commission = append(c.commission, l.take("commission", column))
		case strings.HasSuffix(name, "currency") || strings.HasSuffix(name, "currencycode") || name == "ccy":
			c.currency = append(c.currency, l.take("currency", column))
		default:
			c.unread, l.all[column].ReadAs = append(c.unread, column), ignored
			c.descriptive = append(c.descriptive, among(word, descriptiveWords) && !moneyWord.MatchString(name))
		}
	}
	c.all, c.names = l.all, header
	return c, l.found, l.err
}

// want is one column to look for, unless another has been found.
type want struct {
	into, unless       *int
	as, name, ordinary string
}

func (c *columns) wanted(n Columns) []want {
	c.net.direction = absent
	return []want{
		{&c.reference, nil, "reference", n.Reference, " reference ref referenceid referenceno referencenumber refno refid paymentreference " +
			"transactionreference transactionref transactionid txnid paymentid "},
		{&c.amount.sum, &c.amount.credit, "amount", n.Amount, " amount amt gross grossamount principal principalamount transactionamount paymentamount cashamount "},
		{&c.amount.credit, &c.amount.sum, "credit", n.Credit, " credit creditamount grosscredit "},
		{&c.amount.debit, &c.amount.sum, "debit", n.Debit, " debit debitamount grossdebit "},
		{&c.amount.direction, &c.amount.credit, "direction", n.Direction, " direction crdr drcr debitcredit creditdebit debitorcredit "},
		{&c.net.sum, &c.net.credit, "net", n.Net, " net netamount "},
		{&c.net.credit, &c.net.sum, "net credit", n.NetCredit, " netcredit "},
		{&c.net.debit, &c.net.sum, "net debit", n.NetDebit, " netdebit "},
		{&c.commissionDirection, nil, "commission direction", n.CommissionDirection, ""},
		{&c.rowType, nil, "type", n.Type, " type transactiontype rowtype recordtype "},
		{&c.status, nil, "status", n.Status, " status transactionstatus paymentstatus "},
		{&c.date, nil, "date", n.Date, " date datetime timestamp transactiondate paymentdate takenat createdat created creationdate "},
		{&c.time, nil, "time", n.Time, " time transactiontime "},
		{&c.zone, nil, "zone", n.Zone, " timezone "},
	}
}

const (
	commissionNames = " commission commissions commissionamount storecommission retailercommission networkcommission " +
		"fee fees feeamount storefee retailerfee networkfee processingfee servicefee transactionfee "
	// descriptiveWords end the name of a column that says who, where or when.
	descriptiveWords = " id ref reference number no n name date time timestamp timezone zone at on utc store shop location branch merchant retailer " +
		"terminal till register cashier customer account email phone address city state region zip postcode country " +
		"barcode code batch note notes memo comment comments remark remarks description "
)

var (
	// moneyWord overrules a descriptive ending, as in "Reversal ID".
	moneyWord = regexp.MustCompile(`revers|refund|void|cancel|return|chargeback|dispute|original|adjust|status|result|response|reason|error|type|` +
		`fee|commission|tax|amount|currency|debit|credit|(transaction|txn|tran|action|operation)code`)
	lastWord = regexp.MustCompile(`(\p{Lu}?\p{Ll}+|\p{Lu}+)\PL*$`)
)

// named returns the column that the layout names.
func (l *locator) named(as, name string) int {
	if name == "" {
		return absent
	}
	column := l.only(as, func(has string) bool { return has == plain(name) })
	if column == absent {
		l.fail("the header has no column %s", quote(name))
	}
	return column
}

// ordinary returns the column with the first of the names, or else the only one with another.
func (l *locator) ordinary(as, names, currency string) int {
	bare := func(has string) string { return strings.TrimSuffix(strings.TrimSuffix(has, currency), "utc") }
	if column := l.only(as, func(has string) bool { return strings.HasPrefix(names, " "+bare(has)+" ") }); column != absent {
		return column
	}
	return l.only(as, func(has string) bool { return among(bare(has), names) })
}

func (l *locator) only(as string, fits func(name string) bool) int {
	first := absent
	for column, name := range l.names {
		switch {
		case l.all[column].ReadAs != "" || !fits(name):
		case first == absent:
			first = l.take(as, column)
		case as != "date": // which decides no money
			l.found++
			l.fail("the columns %s and %s could be the same thing: remove one, or name the right one in the layout",
				quote(l.header.cell(first)), quote(l.header.cell(column)))
		}
	}
	return first
}

func (l *locator) take(as string, column int) int {
	l.found++
	l.all[column].ReadAs = as
	return column
}

func (l *locator) fail(format string, args ...any) {
	l.err = cmp.Or(l.err, refuse(l.header.line, format, args...))
}

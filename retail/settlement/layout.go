package settlement

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/check"
)

// Layout says how a network writes its file. The zero value is the default
// layout, which finds columns with ordinary names such as "reference",
// "amount", "date" and "commission".
//
// Whatever could change the money must be understood or ignored by name.
// Otherwise the file is refused, with the line and the cause.
type Layout struct {
	// Header names the columns of a file that has no header row, in order.
	Header  []string
	Columns Columns
	// Signs says which lines are payments and which are reversals.
	Signs Signs
	// RowTypes gives the meaning of each value in the Type column, ignoring
	// letter case. If it is set, a file with any other value is refused. It may
	// also list a label that stands in the Reference column, such as "Opening balance".
	RowTypes map[string]RowType
	// Statuses gives the meaning of values in the Status column. By default only
	// words such as "completed" and "settled" are accepted.
	Statuses map[string]RowType

	// Cents means that figures are in the currency's smallest unit: 20000 is 200.00.
	Cents bool
	// DecimalMark is '.' or ','. By default the file's own figures decide, and
	// a file in which "1,200" could mean either 1.20 or 1200.00 is refused.
	DecimalMark rune
	// Charges is the sign with which the file writes commission that the network
	// keeps. The other sign is then commission that it gives back.
	Charges Charges

	// DateForm is the date without the time of day, as [time.Parse] takes it:
	// "01/02/06" for 10/13/23. Without it, a date in a usual form other than
	// 2023-10-13 is read only within two weeks of the end of the file's period.
	DateForm string
	// TimeZone is the zone of the times that name none: UTC by default.
	TimeZone *time.Location
}

// Columns names the columns of a file, ignoring letter case, spaces and
// punctuation. A column that is named must be in the file. One that is not
// named is looked for under its ordinary names.
type Columns struct {
	// Reference is the id that the network gave the payment in its till messages.
	Reference string
	// Amount is the cash that the till took, before commission.
	Amount string
	// Credit and Debit replace Amount in a file that has a column for each.
	// A credit is positive and a debit is negative.
	Credit, Debit string
	// Direction holds CR or DR, which gives Amount its sign.
	Direction string

	// Commission is what the network keeps. Several columns are added up.
	Commission []string
	// CommissionDirection holds DR for a charge, or CR for one that is given back.
	CommissionDirection string
	// Net is the amount less the commission, which is checked on every line.
	// NetCredit and NetDebit replace it in a file that has a column for each.
	Net, NetCredit, NetDebit string

	// Date may hold the time of day and its zone too. A zone is an offset, or a name such as PDT.
	Date, Time, Zone string
	// Currency must hold the network's currency, in any letter case.
	Currency string
	// Type says what each row is; see [Layout.RowTypes].
	Type string
	// Status says whether each payment went through; see [Layout.Statuses].
	Status string

	// Ignore lists the columns that are not read, which need not be in the file.
	// A column that only says who, where or when, such as "Store" or "Terminal ID",
	// need not be listed. Any other column refuses the file unless it is empty.
	Ignore []string
}

// Column says what the reader made of one of a file's columns.
type Column struct {
	Name string `json:"name"`
	// ReadAs is a word such as "reference", "amount" or "commission", or else "ignored".
	ReadAs string `json:"readAs"`
}

const ignored = "ignored"

// Charges is a file's convention for the sign of commission. With the zero value
// a charge is positive, and a row whose sign is in doubt needs a net that settles it.
type Charges string

// The conventions.
const (
	ChargesPositive Charges = "positive"
	ChargesNegative Charges = "negative"
)

// Signs is a file's convention for telling payments from reversals.
type Signs string

// The conventions. The zero value means [SignsPaymentsPositive].
const (
	// SignsPaymentsPositive is a file whose negative lines are reversals.
	SignsPaymentsPositive Signs = "payments_positive"
	// SignsPaymentsNegative is a file whose positive lines are reversals.
	SignsPaymentsNegative Signs = "payments_negative"
	// SignsReversalsOnly is a file in which every line is a reversal, whatever its
	// sign. Such a file is not expected to list the period's deposits.
	SignsReversalsOnly Signs = "reversals_only"
)

// RowType is the meaning of a row.
type RowType string

// The types of row.
const (
	// RowPayment is a payment, or a reversal if its sign says so.
	RowPayment RowType = "payment"
	// RowReversal is a reversal, whatever its sign.
	RowReversal RowType = "reversal"
	// RowFee is a charge that belongs to no payment. It counts as commission, and is
	// given back if the file has it as a credit.
	RowFee RowType = "fee"
	// RowFeeRefund is a charge that is given back, whatever its sign.
	RowFeeRefund RowType = "fee_refund"
	// RowTotal holds the sum of the lines, which is checked.
	RowTotal RowType = "total"
	// RowIgnored is not read: a payout, a header or a footer.
	RowIgnored RowType = "ignored"
)

func (l Layout) faults() []error {
	c := l.Columns
	faults := []error{
		check.That(slices.Contains([]Signs{"", SignsPaymentsPositive, SignsPaymentsNegative, SignsReversalsOnly}, l.Signs), "Signs", "is not a known convention"),
		check.That(l.DecimalMark == 0 || l.DecimalMark == '.' || l.DecimalMark == ',', "DecimalMark", "must be '.' or ','"),
		check.That(l.DateForm == "" || namesADay(l.DateForm), "DateForm", "must give the year, month and day as time.Parse takes them, such as 01/02/06"),
		check.That((c.Credit == "") == (c.Debit == ""), "Columns.Credit", "and Columns.Debit go together"),
		check.That(c.Amount == "" || c.Credit == "", "Columns.Amount", "cannot be set beside Credit and Debit"),
		check.That((c.NetCredit == "") == (c.NetDebit == ""), "Columns.NetCredit", "and Columns.NetDebit go together"),
		check.That(c.Net == "" || c.NetCredit == "", "Columns.Net", "cannot be set beside NetCredit and NetDebit"),
		check.That(slices.Contains([]Charges{"", ChargesPositive, ChargesNegative}, l.Charges), "Charges", "is not a known convention"),
	}
	return slices.Concat(faults, meaningFaults("RowTypes", l.RowTypes), meaningFaults("Statuses", l.Statuses))
}

func meaningFaults(field string, meanings map[string]RowType) (faults []error) {
	for _, value := range slices.Sorted(maps.Keys(meanings)) {
		known := slices.Contains([]RowType{RowPayment, RowReversal, RowFee, RowFeeRefund, RowTotal, RowIgnored}, meanings[value])
		faults = append(faults, check.That(known, fmt.Sprintf("%s[%q]", field, value), "is not a known type of row"))
	}
	return faults
}

func namesADay(form string) bool {
	day := time.Date(2023, time.October, 13, 0, 0, 0, 0, time.UTC)
	parsed, err := time.Parse(form, day.Format(form))
	return err == nil && parsed.Equal(day)
}

// withDefaults also copies whatever the host could change later.
func (l Layout) withDefaults() Layout {
	if l.TimeZone == nil {
		l.TimeZone = time.UTC
	}
	l.Header, l.Columns.Commission, l.Columns.Ignore = slices.Clone(l.Header), slices.Clone(l.Columns.Commission), slices.Clone(l.Columns.Ignore)
	l.RowTypes, l.Statuses = plainKeys(l.RowTypes), plainKeys(l.Statuses)
	return l
}

func plainKeys(meanings map[string]RowType) map[string]RowType {
	keyed := make(map[string]RowType, len(meanings))
	for value, meaning := range meanings {
		keyed[plain(value)] = meaning
	}
	return keyed
}

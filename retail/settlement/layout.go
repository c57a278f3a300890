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
// The encoding, the separator and the header row are found in the file itself.
type Layout struct {
	Columns Columns
	// Signs says which lines are payments and which are reversals.
	Signs Signs
	// RowTypes gives the meaning of each value in the Type column, ignoring
	// letter case. If it is set, a file with any other value is refused.
	RowTypes map[string]RowType

	// Cents means that figures are whole cents: 20000 is 200.00.
	Cents bool
	// DecimalMark is '.' or ','. By default the file's own figures decide, and
	// a file in which "1,200" could mean either 1.20 or 1200.00 is refused.
	DecimalMark rune
	// NegativeCommission means that the file writes a charge as a negative
	// number. It is implied if the commission on payments adds up to less than zero.
	NegativeCommission bool

	// DateForm is the date without the time of day, as [time.Parse] takes it:
	// "01/02/06" for 10/13/23. By default the usual forms are read, and the
	// file's period decides between day first and month first.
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
	// Fee holds the charge of a [RowFee] row. It is Amount or Debit by default.
	Fee string

	// Date may hold the time of day and its zone too.
	Date, Time, Zone string
	// Currency must hold USD, in any letter case.
	Currency string
	// Type says what each row is; see [Layout.RowTypes].
	Type string
}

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
	// RowFee is a charge that belongs to no payment. It counts as commission.
	RowFee RowType = "fee"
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
		check.That(len(l.RowTypes) == 0 || c.Type != "", "Columns.Type", "is required with RowTypes"),
	}
	for _, value := range slices.Sorted(maps.Keys(l.RowTypes)) {
		known := slices.Contains([]RowType{RowPayment, RowReversal, RowFee, RowTotal, RowIgnored}, l.RowTypes[value])
		faults = append(faults, check.That(known, fmt.Sprintf("RowTypes[%q]", value), "is not a known type of row"))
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
	l.Columns.Commission = slices.Clone(l.Columns.Commission)
	types := make(map[string]RowType, len(l.RowTypes))
	for value, meaning := range l.RowTypes {
		types[plain(value)] = meaning
	}
	l.RowTypes = types
	return l
}

package settlement

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/null"
)

// Break is one difference between a network's file and the deposits.
type Break struct {
	ID           string          `json:"id"`
	Kind         BreakKind       `json:"kind"`
	Status       BreakStatus     `json:"status"`
	SettlementID string          `json:"settlement"`
	Network      string          `json:"provider"`
	Currency     onramp.Currency `json:"currency"`
	Reference    string          `json:"reference"`

	// Line is the line's number in the file, Date its date if it has one, and
	// FileAmount its amount, negative for a reversal. A not_in_file break has none.
	Line       int            `json:"line"`
	Date       time.Time      `json:"date"`
	FileAmount *onramp.Amount `json:"fileAmount"`
	// DepositID and BooksAmount are set if a till reported cash under the reference.
	DepositID   string         `json:"deposit"`
	BooksAmount *onramp.Amount `json:"booksAmount"`
	// DuplicateOf and DuplicateOfLine name the settlement and the line that a duplicate repeats.
	DuplicateOf     string `json:"duplicateOf"`
	DuplicateOfLine int    `json:"duplicateOfLine"`

	// Resolution and ResolvedAt are set once it is resolved.
	Resolution Resolution `json:"resolution"`
	ResolvedAt time.Time  `json:"resolvedAt"`
	// Entry is what was booked to resolve it, unless that has been reversed.
	Entry *Entry `json:"entry"`
	// CreatedAt is when it was found. An open break ages from then.
	CreatedAt time.Time `json:"createdAt"`
}

// BreakKind says how the file and the deposits differ.
type BreakKind string

// The kinds of break.
const (
	// BreakNotInBooks is a line for which no till reported cash. It resolves
	// itself if the report arrives later.
	BreakNotInBooks BreakKind = "not_in_books"
	// BreakNotInFile is cash of the period that no file has listed. It resolves
	// itself if another file does.
	BreakNotInFile BreakKind = "not_in_file"
	// BreakAmountDiffers is a line whose deposit has another amount. It resolves
	// itself if a later file has the right one, and the line is then a duplicate.
	BreakAmountDiffers BreakKind = "amount_differs"
	// BreakDuplicate is a payment or a reversal that another line has too. One of
	// a wrong amount resolves itself if a reversal takes that amount back.
	BreakDuplicate BreakKind = "duplicate"
	// BreakReversal is a payment that the network takes back. Its deposit is
	// treated as if the till had voided it.
	BreakReversal BreakKind = "reversal"
	// BreakPaymentDiffers is a remittance of another amount than was expected.
	// FileAmount is the expected amount, and BooksAmount the one that was paid.
	BreakPaymentDiffers BreakKind = "payment_differs"
)

// BreakKinds returns every kind of break.
func BreakKinds() []BreakKind {
	return []BreakKind{BreakNotInBooks, BreakNotInFile, BreakAmountDiffers, BreakDuplicate, BreakReversal, BreakPaymentDiffers}
}

// Resolution says how a break was resolved.
type Resolution string

// The resolutions.
const (
	ResolvedByOperator Resolution = "operator"
	// ResolvedByTiming means that the missing line or deposit arrived.
	ResolvedByTiming Resolution = "timing"
	// ResolvedByCorrection means that a later line, or a corrected payment, took the wrong amount's place.
	ResolvedByCorrection Resolution = "corrected"
	// ResolvedByReplacement means that a later file for the period has a break for the same deposit.
	ResolvedByReplacement Resolution = "replaced"
	// ResolvedByWithdrawal means that its settlement was withdrawn, or the one that caused it.
	ResolvedByWithdrawal Resolution = "withdrawn"
)

// ResourceType returns [onramp.ResourceBreak].
func (Break) ResourceType() onramp.ResourceType { return onramp.ResourceBreak }

// MarshalJSON writes what is unset as null.
func (b Break) MarshalJSON() ([]byte, error) {
	type plain Break
	return json.Marshal(struct {
		plain
		ID              *string     `json:"id"`
		Settlement      *string     `json:"settlement"`
		Line            *int        `json:"line"`
		Date            *time.Time  `json:"date"`
		Deposit         *string     `json:"deposit"`
		DuplicateOf     *string     `json:"duplicateOf"`
		DuplicateOfLine *int        `json:"duplicateOfLine"`
		Resolution      *Resolution `json:"resolution"`
		ResolvedAt      *time.Time  `json:"resolvedAt"`
	}{
		plain(b), null.IfZero(b.ID), null.IfZero(b.SettlementID), null.IfZero(b.Line), null.IfZero(b.Date),
		null.IfZero(b.DepositID), null.IfZero(b.DuplicateOf), null.IfZero(b.DuplicateOfLine), null.IfZero(b.Resolution), null.IfZero(b.ResolvedAt),
	})
}

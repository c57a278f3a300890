// Package settlement reconciles a retail network's daily file with the deposits
// that its tills reported. It is optional.
//
// [Service.Import] matches each line to a deposit by reference. A difference is
// a [Break], which waits for an operator unless it is only a matter of timing.
// An import moves no money: [Service.RecordPayment] books the network's
// remittance and its commission in the ledger. [Service.Withdraw] takes a wrong
// file back.
//
// No network publishes its format, so the form of a file is a [Layout].
package settlement

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/null"
)

// Settlement is one imported file.
type Settlement struct {
	// ID is empty in the result of a dry run.
	ID      string `json:"id"`
	Status  Status `json:"status"`
	Network string `json:"provider"`
	// Currency is the network's, and that of every amount here.
	Currency onramp.Currency `json:"currency"`
	// From and To are the period that the file covers, To excluded.
	From time.Time `json:"from"`
	To   time.Time `json:"to"`

	// Lines counts the payments and reversals, and Total is payments less reversals.
	Lines int           `json:"lines"`
	Total onramp.Amount `json:"total"`
	// Commission is what the file says that the network keeps, rounded to the currency's decimals.
	Commission onramp.Amount `json:"commission"`
	// Expected is what the network should remit: Total less Commission.
	Expected onramp.Amount `json:"expected"`

	// Matched counts the lines that agreed with a deposit, and Breaks the
	// differences of each kind. Both stay as the import found them, until another
	// settlement is withdrawn.
	Matched int               `json:"matched"`
	Breaks  map[BreakKind]int `json:"breaks"`

	// Paid is what the network remitted, once that has been recorded.
	Paid        *onramp.Amount `json:"paid"`
	PaidAt      time.Time      `json:"paidAt"`
	WithdrawnAt time.Time      `json:"withdrawnAt"`
	CreatedAt   time.Time      `json:"createdAt"`
}

// ResourceType returns [onramp.ResourceSettlement].
func (Settlement) ResourceType() onramp.ResourceType { return onramp.ResourceSettlement }

// MarshalJSON writes what is unset as null.
func (s Settlement) MarshalJSON() ([]byte, error) {
	type plain Settlement
	return json.Marshal(struct {
		plain
		ID          *string    `json:"id"`
		PaidAt      *time.Time `json:"paidAt"`
		WithdrawnAt *time.Time `json:"withdrawnAt"`
	}{plain(s), null.IfZero(s.ID), null.IfZero(s.PaidAt), null.IfZero(s.WithdrawnAt)})
}

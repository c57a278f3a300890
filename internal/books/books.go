// Package books is what the services and the optional ledger share: the form of
// a double entry, and the way to find every record that has some.
package books

import (
	"strings"
	"time"

	"github.com/onramp/onramp"
)

// Entry is the postings of one step in a record's life. It never changes, and
// the id of its first posting is its own.
type Entry struct {
	Date     time.Time `json:"date"`
	Memo     string    `json:"memo,omitempty"`
	Postings []Posting `json:"postings"`
}

// ID identifies the entry.
func (e Entry) ID() string { return e.Postings[0].ID }

// Posting debits one account and credits another.
type Posting struct {
	// ID is printable ASCII without spaces. Within one millisecond, the ledger
	// lists entries in the order of their ids.
	ID     string        `json:"id"`
	Type   string        `json:"type"`
	Asset  string        `json:"asset"`
	Amount onramp.Amount `json:"amount"`
	Debit  Account       `json:"debit"`
	Credit Account       `json:"credit"`
}

// Reversed returns the posting that undoes p.
func (p Posting) Reversed(id, postingType string) Posting {
	p.ID, p.Type, p.Debit, p.Credit = id, postingType, p.Credit, p.Debit
	return p
}

// Single returns an entry of one posting.
func Single(date time.Time, posting Posting) Entry {
	return Entry{Date: date, Postings: []Posting{posting}}
}

// Account is a type of account, or a type, a colon and an id.
type Account string

// The types of account. Package ledger says what each holds.
const (
	RetailNetwork = "retail_network"
	Unapplied     = "unapplied"
	Customer      = "customer"
	Refunds       = "refunds"
	Frozen        = "frozen"
	Initiator     = "initiator"
	Developer     = "developer"
	OMS           = "oms"
	Gas           = "gas"
	GasSpent      = "gas_spent"
	Conversion    = "conversion"
	Custody       = "custody"
	Bank          = "bank"
	Commission    = "commission"
	CardTreasury  = "card_treasury"
	CardSales     = "card_sales"
	CardOwed      = "card_owed"
	Equity        = "equity"
)

// The types of posting that package transaction does not declare.
const (
	CashReceived = "cash_received"
	CashApplied  = "cash_applied"
	CashReturned = "cash_returned"
	Initiated    = "initiated"
	Freeze       = "freeze"
	Unfreeze     = "unfreeze"
	CardReceived = "card_received"
	CardApplied  = "card_applied"
	CardRefunded = "card_refunded"
	CardReturned = "card_returned"
	GasPaid      = "gas_paid"
	Remittance   = "remittance"
	Commissioned = "commission"
	Manual       = "manual"
)

// NewAccount joins a type and an id, which may be empty.
func NewAccount(accountType, id string) Account {
	if id == "" {
		return Account(accountType)
	}
	return Account(accountType + ":" + id)
}

// Split returns the account's type and id.
func (a Account) Split() (accountType, id string) {
	accountType, id, _ = strings.Cut(string(a), ":")
	return accountType, id
}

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

// Public returns the entry's postings as a host sees them.
func (e Entry) Public(resourceID string) []onramp.Posting {
	postings := make([]onramp.Posting, len(e.Postings))
	for i, p := range e.Postings {
		postings[i] = onramp.Posting{
			ID: p.ID, Type: onramp.PostingType(p.Type), ResourceID: resourceID, Date: e.Date,
			Asset: p.Asset, Amount: p.Amount, Debit: p.Debit.Public(), Credit: p.Credit.Public(), Memo: e.Memo,
		}
	}
	return postings
}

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
	Treasury      = "treasury"
	Suspense      = "suspense"
	Loss          = "loss"
)

// The types of posting. Package ledger says what each records.
const (
	Fee          = "fee"
	GasCollected = "gas"
	Converted    = "conversion"
	Delivery     = "delivery"
	RefundDue    = "refund_due"
	RefundPaid   = "refund_paid"
	LossBooked   = "loss"
	PayoutSent   = "payout_sent"
	Adjustment   = "adjustment"
	Correction   = "correction"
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

// Public returns the account as a host sees it.
func (a Account) Public() onramp.Account {
	accountType, id := a.Split()
	return onramp.Account{Type: onramp.AccountType(accountType), ID: id}
}

// Customer returns the customer whose own account this is, or "".
func (a Account) Customer() string {
	if accountType, id := a.Split(); accountType == Customer || accountType == Refunds {
		return id
	}
	return ""
}

package onramp

import "time"

// Posting is one double entry. It debits one account and credits another with
// the same positive amount, so any set of postings balances. It never changes.
// Package ledger lists the types of posting and of account.
type Posting struct {
	// ID is unique, so a host's own ledger can use it to take each posting once.
	ID   string      `json:"id"`
	Type PostingType `json:"type"`
	// ResourceID is the resource that the posting comes from, such as a transaction.
	ResourceID string `json:"resource"`
	// Date is when the library learned of it.
	Date time.Time `json:"date"`
	// BookedAt is when it counts in balances and statements, and is set only by
	// the ledger. It equals Date, unless the change was committed after that time
	// had been reported complete.
	BookedAt time.Time `json:"bookedAt,omitzero"`
	// Asset is in lower case, such as "usd", "usdc" or "eure".
	Asset  string  `json:"asset"`
	Amount Amount  `json:"amount"`
	Debit  Account `json:"debit"`
	Credit Account `json:"credit"`
	// Memo is an operator's note, or the chain transaction that spent gas.
	Memo string `json:"memo,omitempty"`
}

// PostingType says what a posting records. More may be added.
type PostingType string

// Account is one side of a posting.
type Account struct {
	Type AccountType `json:"type"`
	// ID tells accounts of one type apart. It may be empty.
	ID string `json:"id"`
}

// AccountType is the role of an account. More may be added.
type AccountType string

// String returns the type, and then a colon and the ID if there is one.
func (a Account) String() string {
	if a.ID == "" {
		return string(a.Type)
	}
	return string(a.Type) + ":" + a.ID
}

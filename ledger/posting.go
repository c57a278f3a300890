package ledger

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
)

// Posting is one double entry. It debits one account and credits another with
// the same positive amount, so any set of postings balances. It never changes.
type Posting struct {
	// ID is unique. A transaction's postings have the ids, dates and accounts
	// that transaction.Service.Postings gives them.
	ID   string      `json:"id"`
	Type PostingType `json:"type"`
	// ResourceID is the deposit, transaction, card payment, payout, settlement
	// or operator's entry that the posting comes from.
	ResourceID string `json:"resource"`
	// Date is when the library learned of it.
	Date time.Time `json:"date"`
	// BookedAt is when it counts in balances and statements. It equals Date,
	// unless the change was committed after that time had been reported complete.
	BookedAt time.Time `json:"bookedAt"`
	// Asset is in lower case, such as "usd", "usdc" or "eure".
	Asset  string        `json:"asset"`
	Amount onramp.Amount `json:"amount"`
	Debit  Account       `json:"debit"`
	Credit Account       `json:"credit"`
	// Memo is an operator's note, or the chain transaction that spent gas.
	Memo string `json:"memo,omitempty"`
}

// PostingType says what a posting records. More may be added.
type PostingType string

// The postings of cash and of purchases.
const (
	PostingCashReceived PostingType = books.CashReceived
	// PostingCashApplied takes unapplied cash off the network's account when a
	// transaction starts, as that transaction posts the same cash as received.
	PostingCashApplied  PostingType = books.CashApplied
	PostingCashReturned PostingType = books.CashReturned
	// PostingInitiated is cash for a purchase that the host's initiator started.
	PostingInitiated  PostingType = books.Initiated
	PostingFee        PostingType = "fee"
	PostingGas        PostingType = "gas"
	PostingConversion PostingType = "conversion"
	PostingDelivery   PostingType = "delivery"
	PostingRefundDue  PostingType = "refund_due"
	PostingRefundPaid PostingType = "refund_paid"
)

// The postings of card payments.
const (
	PostingCardReceived PostingType = books.CardReceived
	PostingCardApplied  PostingType = books.CardApplied
	// PostingCardRefunded is the payment of a refunded order, which is now owed.
	PostingCardRefunded PostingType = books.CardRefunded
	PostingCardReturned PostingType = books.CardReturned
)

// The other postings.
const (
	PostingFreeze   PostingType = books.Freeze
	PostingUnfreeze PostingType = books.Unfreeze
	// PostingGasPaid is the gas of one of the hot wallet's final transactions.
	PostingGasPaid    PostingType = books.GasPaid
	PostingRemittance PostingType = books.Remittance
	PostingCommission PostingType = books.Commissioned
	// PostingManual is an operator's [Entry].
	PostingManual PostingType = books.Manual
)

func (p Posting) touches(filter Account) bool {
	return filter.selects(p.Debit) || filter.selects(p.Credit)
}

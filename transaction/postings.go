package transaction

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/write"
)

// Posting is one double entry for the host's ledger. It debits one account and
// credits another with the same amount, so any set of postings balances.
type Posting struct {
	// ID never changes, so a ledger can use it to take each posting once.
	ID     string        `json:"id"`
	Type   PostingType   `json:"type"`
	Date   time.Time     `json:"date"`
	Asset  string        `json:"asset"`
	Amount onramp.Amount `json:"amount"`
	Debit  Account       `json:"debit"`
	Credit Account       `json:"credit"`
}

// PostingType says what a posting records.
type PostingType string

// The types of posting.
const (
	PostingCashReceived PostingType = "cash_received"
	PostingFee          PostingType = "fee"
	PostingGas          PostingType = "gas"
	// PostingConversion comes as a pair: the USD given up, and the crypto got.
	PostingConversion PostingType = "conversion"
	PostingDelivery   PostingType = "delivery"
	PostingRefundDue  PostingType = "refund_due"
	PostingRefundPaid PostingType = "refund_paid"
)

// Account is one side of a posting.
type Account struct {
	Type AccountType `json:"type"`
	// ID tells accounts of one type apart; see each type. It may be empty.
	ID string `json:"id,omitempty"`
}

// AccountType is the role of an account.
type AccountType string

// The types of account.
const (
	// AccountRetailNetwork is cash that a network holds for the host. ID is its name.
	AccountRetailNetwork AccountType = "retail_network"
	// AccountCustomer is what the host holds for a customer. ID is the customer's.
	AccountCustomer AccountType = "customer"
	// AccountRefunds is cash owed back to a customer. ID is the customer's.
	AccountRefunds AccountType = "refunds"
	// AccountDeveloper and AccountOMS earn fees. ID is the fee's wallet, if it has one.
	AccountDeveloper AccountType = "developer"
	AccountOMS       AccountType = "oms"
	// AccountGas is what was collected to pay for gas.
	AccountGas AccountType = "gas"
	// AccountConversion takes in USD and gives out crypto.
	AccountConversion AccountType = "conversion"
	// AccountCustody is the crypto that deliveries are sent from. ID is the chain.
	AccountCustody AccountType = "custody"
)

// Postings returns a transaction's entries so far, oldest first. A later call
// returns the same ones, and any that have been added. Package ledger has these
// together with the postings of all other money.
//
// Fees are posted with the delivery, so a transaction that fails earns none.
func (s *Service) Postings(ctx context.Context, id string) ([]Posting, error) {
	return write.Show(ctx, s.core, id, func(r *record, _ time.Time) []Posting {
		var postings []Posting
		for _, entry := range r.purchaseEntries() {
			for _, p := range entry.Postings {
				postings = append(postings, Posting{p.ID, PostingType(p.Type), entry.Date, p.Asset, p.Amount, accountOf(p.Debit), accountOf(p.Credit)})
			}
		}
		return postings
	})
}

func accountOf(account books.Account) Account {
	accountType, id := account.Split()
	return Account{AccountType(accountType), id}
}

package transaction

import (
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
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
// returns the same ones, and any that have been added.
//
// Fees are posted with the delivery, so a transaction that fails earns none.
func (s *Service) Postings(ctx context.Context, id string) ([]Posting, error) {
	return write.Show(ctx, s.core, id, func(r *record, _ time.Time) []Posting { return r.postings() })
}

func (r *record) postings() []Posting {
	const usd = pricing.Currency
	var (
		j        = journal{transactionID: r.ID, date: r.CreatedAt}
		price    = r.Price
		crypto   = r.Order.Destination.Asset
		network  = Account{AccountRetailNetwork, r.Order.Network}
		customer = Account{AccountCustomer, r.Order.CustomerID}
		refunds  = Account{AccountRefunds, r.Order.CustomerID}
	)
	j.post(PostingCashReceived, usd, price.Gross, network, customer)

	j.date = r.SettledAt
	switch r.State {
	case completed:
		for _, line := range price.Lines {
			kind, payee := feePosting(line.Payee)
			j.post(kind, usd, line.Amount, customer, Account{payee, line.Wallet})
		}
		if price.SponsorGasCost != nil {
			j.post(PostingGas, usd, *price.SponsorGasCost, Account{Type: AccountDeveloper}, Account{Type: AccountGas})
		}
		j.post(PostingConversion, usd, price.Net, customer, Account{Type: AccountConversion})
		j.post(PostingConversion, crypto, price.Crypto, Account{Type: AccountConversion}, customer)
		j.post(PostingDelivery, crypto, price.Crypto, customer, Account{AccountCustody, r.Order.Destination.Network})
	case refundPending, refundCompleted:
		j.post(PostingRefundDue, usd, price.Gross, customer, refunds)
	}

	if r.State == refundCompleted {
		j.date = r.RefundedAt
		j.post(PostingRefundPaid, usd, price.Gross, refunds, network)
	}
	return j.postings
}

func feePosting(payee fees.Payee) (PostingType, AccountType) {
	switch payee {
	case fees.PayeeDeveloper:
		return PostingFee, AccountDeveloper
	case fees.PayeeOMS:
		return PostingFee, AccountOMS
	}
	return PostingGas, AccountGas
}

// journal numbers postings by position, so their order is part of the API.
type journal struct {
	transactionID string
	date          time.Time
	postings      []Posting
}

func (j *journal) post(kind PostingType, asset string, amount onramp.Amount, debit, credit Account) {
	if amount.IsZero() {
		return
	}
	id := fmt.Sprintf("%s.%d", j.transactionID, len(j.postings)+1)
	j.postings = append(j.postings, Posting{id, kind, j.date, asset, amount, debit, credit})
}

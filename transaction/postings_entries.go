package transaction

import (
	"strconv"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/pricing"
)

// Entries returns what the ledger books for the transaction.
func (r *record) Entries() []books.Entry {
	return append(r.purchaseEntries(), books.Freezes(r.ID, r.Freeze, r.Price.Gross, func(status string) books.Account {
		if state(status) == refundPending {
			return books.NewAccount(books.Refunds, r.Order.CustomerID)
		}
		return books.NewAccount(books.Customer, r.Order.CustomerID)
	})...)
}

func (r *record) purchaseEntries() []books.Entry {
	const usd = pricing.Currency
	var (
		j        = journal{transactionID: r.ID}
		price    = r.Price
		crypto   = r.Order.Destination.Asset
		network  = books.NewAccount(books.RetailNetwork, r.Order.Network)
		customer = books.NewAccount(books.Customer, r.Order.CustomerID)
		refunds  = books.NewAccount(books.Refunds, r.Order.CustomerID)
	)
	j.post(PostingCashReceived, usd, price.Gross, network, customer)
	j.enter(r.CreatedAt)

	switch r.State {
	case completed:
		for _, line := range price.Lines {
			kind, payee := feePosting(line.Payee)
			j.post(kind, usd, line.Amount, customer, books.NewAccount(payee, line.Wallet))
		}
		if price.SponsorGasCost != nil {
			j.post(PostingGas, usd, *price.SponsorGasCost, books.Developer, books.Gas)
		}
		j.post(PostingConversion, usd, price.Net, customer, books.Conversion)
		j.post(PostingConversion, crypto, price.Crypto, books.Conversion, customer)
		j.post(PostingDelivery, crypto, price.Crypto, customer, books.NewAccount(books.Custody, r.Order.Destination.Network))
	case refundPending, refundCompleted:
		j.post(PostingRefundDue, usd, price.Gross, customer, refunds)
	}
	j.enter(r.SettledAt)

	if r.State == refundCompleted {
		j.post(PostingRefundPaid, usd, price.Gross, refunds, network)
	}
	j.enter(r.RefundedAt)
	return j.entries
}

func feePosting(payee fees.Payee) (kind PostingType, accountType string) {
	switch payee {
	case fees.PayeeDeveloper:
		return PostingFee, books.Developer
	case fees.PayeeOMS:
		return PostingFee, books.OMS
	}
	return PostingGas, books.Gas
}

// journal numbers postings by position, so their order is part of the API. A
// new sort of posting needs an id of its own, as a freeze has.
type journal struct {
	transactionID string
	count         int
	postings      []books.Posting
	entries       []books.Entry
}

func (j *journal) post(kind PostingType, asset string, amount onramp.Amount, debit, credit books.Account) {
	if amount.IsZero() {
		return
	}
	j.count++
	id := j.transactionID + "." + strconv.Itoa(j.count)
	j.postings = append(j.postings, books.Posting{ID: id, Type: string(kind), Asset: asset, Amount: amount, Debit: debit, Credit: credit})
}

// enter makes an entry of what has been posted since the last one.
func (j *journal) enter(date time.Time) {
	if len(j.postings) > 0 {
		j.entries, j.postings = append(j.entries, books.Entry{Date: date, Postings: j.postings}), nil
	}
}

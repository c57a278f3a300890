package transaction

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/write"
)

// Postings returns a transaction's entries so far, oldest first. A later call
// returns the same ones, and any that have been added. Package ledger has these
// together with the postings of all other money.
//
// Fees are posted with the delivery, so a transaction that fails earns none.
func (s *Service) Postings(ctx context.Context, id string) ([]onramp.Posting, error) {
	return write.Show(ctx, s.core, id, func(r *record, _ time.Time) (postings []onramp.Posting) {
		for _, entry := range r.purchaseEntries() {
			postings = append(postings, entry.Public(r.ID)...)
		}
		return postings
	})
}

// Entries returns what the ledger books for the transaction.
func (r *record) Entries() []books.Entry {
	return append(r.purchaseEntries(), books.Freezes(r.ID, r.Freeze, r.Price.Gross, r.Price.Currency, func(status string) books.Account {
		if State(status) == StateRefundPending {
			return books.NewAccount(books.Refunds, r.Order.CustomerID)
		}
		return books.NewAccount(books.Customer, r.Order.CustomerID)
	})...)
}

func (r *record) purchaseEntries() []books.Entry {
	var (
		j         = journal{transactionID: r.ID}
		cash      = r.Price.Currency.String()
		gross     = r.Price.Gross
		network   = books.NewAccount(books.RetailNetwork, r.Order.Network)
		customer  = books.NewAccount(books.Customer, r.Order.CustomerID)
		refunds   = books.NewAccount(books.Refunds, r.Order.CustomerID)
		corrected = !r.CorrectedAt.IsZero()
		refunded  = !r.RefundedAt.IsZero() && !r.RefundedLate
	)
	j.post(books.CashReceived, cash, gross, network, customer)
	j.enter(r.CreatedAt)
	if r.failed() || corrected {
		j.post(books.RefundDue, cash, gross, customer, refunds)
		j.enter(r.SettledAt)
	}
	if refunded {
		j.post(books.RefundPaid, cash, gross, refunds, network)
		j.enter(r.RefundedAt)
	}
	switch {
	case corrected && refunded:
		j.post(books.LossBooked, cash, gross, books.Loss, customer)
	case corrected:
		j.post(books.Correction, cash, gross, refunds, customer)
	}
	if r.Stage == StateCompleted {
		r.postSale(&j, customer)
		j.enter(cmp.Or(r.CorrectedAt, r.SettledAt))
	}
	if r.RefundedLate {
		j.post(books.LossBooked, cash, gross, books.Loss, network)
		j.enter(r.RefundedAt)
	}
	return j.entries
}

// postSale books the fees, and the crypto that was really sent.
func (r *record) postSale(j *journal, customer books.Account) {
	price, cash := r.Price, r.Price.Currency.String()
	j.postings = slices.Grow(j.postings, len(price.Lines)+4)
	for _, line := range price.Lines {
		kind, payee := feePosting(line.Payee)
		j.post(kind, cash, line.Amount, customer, books.NewAccount(payee, line.Wallet))
	}
	if price.SponsorGasCost != nil {
		j.post(books.GasCollected, cash, *price.SponsorGasCost, books.Developer, books.Gas)
	}
	sent := cmp.Or(r.Sent, &delivery.Sent{Asset: r.Order.Destination.Asset, Network: r.Order.Destination.Network, Amount: price.Crypto})
	j.post(books.Converted, cash, price.Net, customer, books.Conversion)
	j.post(books.Converted, sent.Asset, sent.Amount, books.Conversion, customer)
	j.post(books.Delivery, sent.Asset, sent.Amount, customer, books.NewAccount(books.Custody, sent.Network))
}

func feePosting(payee fees.Payee) (kind, accountType string) {
	switch payee {
	case fees.PayeeDeveloper:
		return books.Fee, books.Developer
	case fees.PayeeOMS:
		return books.Fee, books.OMS
	}
	return books.GasCollected, books.Gas
}

// journal numbers postings by position, so their order is part of the API. A
// new sort of posting needs an id of its own, as a freeze has.
type journal struct {
	transactionID string
	count         int
	postings      []books.Posting
	entries       []books.Entry
}

func (j *journal) post(kind, asset string, amount onramp.Amount, debit, credit books.Account) {
	if amount.IsZero() {
		return
	}
	j.count++
	id := j.transactionID + "." + strconv.Itoa(j.count)
	j.postings = append(j.postings, books.Posting{ID: id, Type: kind, Asset: asset, Amount: amount, Debit: debit, Credit: credit})
}

// enter makes an entry of what has been posted since the last one.
func (j *journal) enter(date time.Time) {
	if len(j.postings) > 0 {
		j.entries, j.postings = append(j.entries, books.Entry{Date: date, Postings: j.postings}), nil
	}
}

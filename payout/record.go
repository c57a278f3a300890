package payout

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// record is a payout as stored.
type record struct {
	ID          string               `json:"id"`
	Reason      Reason               `json:"reason"`
	Stage       stage                `json:"state"`
	Payee       string               `json:"payee"`
	Destination purchase.Destination `json:"destination"`
	Amount      onramp.Amount        `json:"amount"`
	SourceID    string               `json:"source,omitempty"`
	// Currency and Fees are what a fee payout pays off: as planned, and then as sent.
	Currency onramp.Currency `json:"currency,omitzero"`
	Fees     debts           `json:"fees,omitempty"`
	delivery.State

	Contradicted bool `json:"contradicted,omitempty"`
	// Unseen keeps a failure or a contradiction in the backlog until it is dismissed.
	Unseen bool `json:"unseen,omitempty"`

	UpdatedAt time.Time `json:"updatedAt"`
	// EndedAt is when it completed, or failed.
	EndedAt time.Time `json:"endedAt,omitzero"`
}

// canonical is the one spelling of a payee. A wallet id keeps its letter case.
func canonical(payee string) string {
	if lower := strings.ToLower(payee); strings.HasPrefix(lower, "0x") {
		return lower
	}
	return payee
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindPayout, ID: r.ID, Owner: canonical(r.Payee), Status: string(r.Stage)}
	if r.Sending() {
		return r.Schedule(place)
	}
	return place
}

func (r *record) Sending() bool { return r.Stage == sending }

func (r *record) Asset() (asset, network string) { return r.Destination.Asset, r.Destination.Network }

func (r *record) Instruction() delivery.Instruction {
	return delivery.Instruction{
		Key: r.Key, PayoutID: r.ID, Destination: r.Destination.Shown(),
		Amount: r.Amount.Decimal, BaseUnits: r.Amount.Shift(r.Destination.Decimals).BigInt(),
	}
}

// Terms also let a customer's erasure find the notes on a return of their money.
func (r *record) Terms() []string {
	if r.Reason == ReasonCardReturn {
		return []string{r.TxHash, r.Key, kernel.About(r.SourceID)}
	}
	return []string{r.TxHash, r.Key}
}

func (r *record) Queues() []onramp.Queue {
	switch {
	case r.Unseen && r.Stage == failed:
		return []onramp.Queue{onramp.QueueFailedPayouts}
	case r.Unseen:
		return []onramp.Queue{onramp.QueueContradictions}
	}
	return r.State.Queues()
}

// sent returns what went out, for a payout that was delivered.
func (r *record) sent() delivery.Sent {
	return *cmp.Or(r.Sent, &delivery.Sent{Asset: r.Destination.Asset, Network: r.Destination.Network, Amount: r.Amount})
}

// Entries books a payout once it has completed. Until then its money stays owed.
func (r *record) Entries() []books.Entry {
	if r.Stage != completed {
		return nil
	}
	entry, sent := books.Entry{Date: r.EndedAt}, r.sent()
	post := func(asset string, amount decimal.Decimal, debit, credit books.Account) {
		entry.Postings = append(entry.Postings, books.Posting{
			ID: r.ID + "." + strconv.Itoa(len(entry.Postings)+1), Type: books.PayoutSent,
			Asset: asset, Amount: onramp.Currency(asset).Amount(amount), Debit: debit, Credit: credit,
		})
	}
	for _, debt := range r.Fees {
		if debt.Amount.IsPositive() {
			post(r.Currency.String(), debt.Amount, debt.Account, books.Conversion)
		}
	}
	paid := map[Reason]books.Account{
		ReasonFees: books.Conversion, ReasonCardReturn: books.CardOwed, ReasonTreasury: books.NewAccount(books.Treasury, canonical(r.Payee)),
	}
	post(sent.Asset, sent.Amount.Decimal, paid[r.Reason], books.NewAccount(books.Custody, sent.Network))
	return []books.Entry{entry}
}

func (r *record) view() Payout {
	p := Payout{
		ID: r.ID, Reason: r.Reason, Payee: r.Payee, Asset: r.Destination.Asset, Network: r.Destination.Network, Amount: r.Amount,
		SourceID: r.SourceID, TxHash: r.TxHash, Contradicted: r.Contradicted, ReviewCause: r.Review.Cause, ReviewReason: r.Review.Reason,
		DeliveryKey: r.Key, Deliverer: r.Deliverer, DeliveryReference: r.Reference,
		Attempts: r.Retry.Attempts, LastError: r.LastError, NextAttemptAt: r.Place().Due, CreatedAt: r.CreatedAt, UpdatedAt: r.UpdatedAt,
	}
	if p.Status, p.SubStatus = r.Stage.split(); r.Stage == failed {
		p.Failure = &Failure{r.FailureCode, r.FailureMessage}
	}
	if r.Sent != nil {
		p.Requested = &Money{p.Asset, p.Amount}
		p.Asset, p.Network, p.Amount = r.Sent.Asset, r.Sent.Network, r.Sent.Amount
	}
	if r.Reason == ReasonFees {
		p.Fees = &Money{r.Currency.String(), r.Currency.Amount(r.Fees.total())}
	}
	return p
}

func (r *record) emit(u *write.Unit, name onramp.EventName, audit onramp.Audit) {
	r.UpdatedAt = u.Now
	view := r.view()
	view.ReviewReason = "" // it may name a person, so it is kept only as the note, which erasure knows
	u.Emit(r, write.Change{Name: name, Audit: audit, Data: view})
}

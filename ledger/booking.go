package ledger

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// booking is an entry as stored. The commit that moves the money inserts it as
// pending, and the worker books it. Its id comes from the entry's date and id,
// so the store itself refuses to take an entry twice.
type booking struct {
	Kind     string `json:"kind"`
	Resource string `json:"resource"`
	books.Entry
	// At is the time that the booking is filed under.
	At     time.Time `json:"at"`
	Booked bool      `json:"booked,omitempty"`
	// CatchUp allows the entry to change a time that was reported complete.
	CatchUp bool `json:"catchUp,omitempty"`
	// MovedTo is set if the entry came too late for its date. A copy is then
	// booked at that time, and this booking only keeps the entry from being taken again.
	MovedTo time.Time `json:"movedTo,omitzero"`
}

// The statuses of a booking that does not count. One that does has its shape.
const (
	pending = "pending"
	moved   = "moved"
)

func (b *booking) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindLedgerPostings}
	if b.hollow() {
		return place
	}
	place.ID = b.position().key()
	switch {
	case !b.MovedTo.IsZero():
		place.Status = moved
	case b.Booked:
		place.Owner, place.Status = b.owner(), b.shape()
	default:
		place.Status, place.Due = pending, b.Date
	}
	return place
}

// findBooking returns the booking at a position, or nil if there is none.
func findBooking(u *write.Unit, at position) (*booking, error) {
	b, err := write.Find[booking](u, at.key())
	if b != nil && b.hollow() {
		return nil, check.Unavailable(fmt.Errorf("%s %s: %w", kernel.KindLedgerPostings, at.key(), errHollow))
	}
	return b, err
}

var errHollow = errors.New("it has no postings")

// hollow reports damage that decoding does not catch. Such a booking has no id.
func (b *booking) hollow() bool { return len(b.Postings) == 0 }

func (b *booking) position() position { return position{ms: b.At.UnixMilli(), entry: b.ID()} }

// customer returns the customer whose accounts the entry touches, if any. It
// indexes the entry, so that a customer's statement reads only their own.
func (b *booking) owner() string {
	for _, p := range b.Postings {
		for _, account := range []books.Account{p.Debit, p.Credit} {
			if id := customerOf(account.Public()); id != "" {
				return id
			}
		}
	}
	return ""
}

// shape lists the types of account that the entry touches, as in
// "customer retail_network". It indexes the entry, so that the statement of a
// quiet account does not read past every purchase.
func (b *booking) shape() string {
	types := make([]string, 0, 2*len(b.Postings))
	for _, p := range b.Postings {
		types = append(types, string(p.Debit.Public().Type), string(p.Credit.Public().Type))
	}
	slices.Sort(types)
	return strings.Join(slices.Compact(types), " ")
}

func (b *booking) postings() []Posting {
	postings := make([]Posting, len(b.Postings))
	for i, p := range b.Postings {
		postings[i] = Posting{
			ID: p.ID, Type: PostingType(p.Type), ResourceID: b.Resource, Date: b.Date, BookedAt: b.At,
			Asset: p.Asset, Amount: p.Amount, Debit: p.Debit.Public(), Credit: p.Credit.Public(), Memo: b.Memo,
		}
	}
	return postings
}

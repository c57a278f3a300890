package books

import (
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Booking is an entry as stored. The commit that moves the money inserts it as
// pending, and the ledger's worker books it. Its id comes from the entry's date
// and id, so the store itself refuses to take an entry twice.
type Booking struct {
	Kind     string `json:"kind"`
	Resource string `json:"resource"`
	Entry
	// At is the time that the booking is filed under.
	At     time.Time `json:"at"`
	Booked bool      `json:"booked,omitempty"`
	// CatchUp allows the entry to change a time that was reported complete.
	CatchUp bool `json:"catchUp,omitempty"`
	// MovedTo is set if the entry came too late for its date. A copy is then
	// booked at that time, and this booking only keeps the entry from being taken again.
	MovedTo time.Time `json:"movedTo,omitzero"`
}

// moved is the status of a booking that another stands in for.
const moved = "moved"

// Counts reports, without decoding it, whether a stored booking is in the totals.
func Counts(booking store.Record) bool {
	return booking.Due.IsZero() && booking.Status != "" && booking.Status != moved
}

// Place indexes a booked entry by its customer and by its types of account. A
// pending one is only due, which costs the fewest index entries.
func (b *Booking) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindLedgerPostings}
	if b.Empty() {
		return place
	}
	place.ID = BookingID(b.At.UnixMilli(), b.ID())
	switch {
	case !b.MovedTo.IsZero():
		place.Status = moved
	case b.Booked:
		place.Owner, place.Status = b.Customer(), b.AccountTypes()
	default:
		place.Due = b.Date
	}
	return place
}

// Portable holds because each booking is made of fresh entries.
func (*Booking) Portable() {}

// BookingID is the id of an entry's booking in a millisecond. A store lists ids
// in descending order only, and books are read oldest first, so each character is
// mirrored within printable ASCII. The final "!" keeps one id from being a prefix of another.
func BookingID(ms int64, entryID string) string {
	const timeBytes = 6
	stamp := binary.BigEndian.AppendUint64(make([]byte, 0, 8), uint64(min(max(0, ms), 1<<(8*timeBytes)-1)))
	id := append(append(hex.AppendEncode(make([]byte, 0, 96), stamp[8-timeBytes:]), entryID...), '!')
	for i, c := range id {
		id[i] = '!' + '~' - c
	}
	return string(id)
}

// Empty reports damage that decoding does not catch. Such a booking has no id.
func (b *Booking) Empty() bool { return len(b.Postings) == 0 }

// Customer returns the customer whose accounts the entry touches, if any.
func (b *Booking) Customer() string {
	for _, p := range b.Postings {
		for _, account := range []Account{p.Debit, p.Credit} {
			if id := account.Customer(); id != "" {
				return id
			}
		}
	}
	return ""
}

// AccountTypes lists the types of account that the entry touches, as in
// "customer retail_network", so that the statement of a quiet account does not
// read past every purchase.
func (b *Booking) AccountTypes() string {
	types := make([]string, 0, 2*len(b.Postings))
	for _, p := range b.Postings {
		debit, _ := p.Debit.Split()
		credit, _ := p.Credit.Split()
		types = append(types, debit, credit)
	}
	slices.Sort(types)
	return strings.Join(slices.Compact(types), " ")
}

package ledger

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

type booking = books.Booking

var errNoPostings = errors.New("it has no postings")

// findBooking returns the booking at a position, or nil if there is none.
func findBooking(u *write.Unit, at position) (*booking, error) {
	b, err := write.Find[booking](u, at.key())
	if b != nil && b.Empty() {
		return nil, check.Unavailable(fmt.Errorf("%s %s: %w", kernel.KindLedgerPostings, at.key(), errNoPostings))
	}
	return b, err
}

func postingsOf(b *booking) []Posting {
	postings := b.Public(b.Resource)
	for i := range postings {
		postings[i].BookedAt = b.At
	}
	return postings
}

// walkBatch is how many bookings one query of a walk lists.
const walkBatch = 128

// walk calls visit for each booked posting that touches the selected accounts,
// oldest first, from one position up to another.
func (s *Service) walk(u *write.Unit, filter Account, from, to position, visit func(Posting)) error {
	return s.walkWhile(u, filter, from, to, func(_ position, p Posting) bool {
		if touches(p, filter) {
			visit(p)
		}
		return true
	})
}

// walkWhile is walk for a caller that may stop early. So that it can bound its
// work, it also sees the postings that the indexes could not rule out.
func (s *Service) walkWhile(u *write.Unit, filter Account, from, to position, visit func(position, Posting) bool) error {
	return s.eachBooking(u, filter, from, to, func(b *booking) bool {
		at := positionOf(b)
		for i, p := range postingsOf(b) {
			if at.posting = i; !at.before(from) && at.before(to) && !visit(at, p) {
				return false
			}
		}
		return true
	})
}

// eachBooking lists the booked entries in a range. It keeps none of them in the
// unit, so a walk of any length takes the same memory.
func (s *Service) eachBooking(u *write.Unit, filter Account, from, to position, visit func(*booking) bool) error {
	query, possible, err := indexFor(u, filter)
	if err != nil || !possible || !from.before(to) {
		return err
	}
	// Keys are mirrored, and both ends are widened to hold an entry that is cut in two.
	query.Before, query.After = from.key()+"~", strings.TrimSuffix(to.key(), "~")
	if to.entry == "" {
		query.After = to.key()
	}
	return s.eachRecord(u, query, func(record store.Record) (bool, error) {
		if !books.Counts(record) {
			return true, nil
		}
		b := new(booking)
		_, err := kernel.Decode(record, b)
		if err == nil && b.Empty() {
			err = &kernel.Unreadable{Record: record, Cause: errNoPostings}
		}
		if err != nil {
			s.core.NoteUnreadable(err)
			return false, check.Unavailable(err)
		}
		return visit(b), nil
	})
}

// indexFor returns the narrowest query for the selected accounts, and whether
// any entry can touch them.
func indexFor(u *write.Unit, filter Account) (query store.Query, possible bool, err error) {
	query = store.Query{Kind: kernel.KindLedgerPostings, Owner: customerOf(filter)}
	if filter.Type == "" || query.Owner != "" {
		return query, true, nil
	}
	guard, err := loadGuard(u)
	if err != nil {
		return query, false, err
	}
	for _, shape := range guard.Shapes {
		if slices.Contains(strings.Fields(shape), string(filter.Type)) {
			query.Statuses = append(query.Statuses, shape)
		}
	}
	return query, len(query.Statuses) > 0, nil
}

// eachRecord pages through a query until visit returns false.
func (s *Service) eachRecord(u *write.Unit, query store.Query, visit func(store.Record) (bool, error)) error {
	query.Limit = walkBatch
	for {
		records, err := s.core.Store(u.Context()).List(u.Context(), query)
		if err != nil {
			return check.Unavailable(err)
		}
		for _, record := range records {
			if more, err := visit(record); err != nil || !more {
				return err
			}
		}
		if len(records) < query.Limit {
			return nil
		}
		query.Before = records[len(records)-1].ID
	}
}

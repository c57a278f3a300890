package ledger

import (
	"context"
	"errors"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// PostingsOf returns the postings of one resource, oldest first, including any
// that are not in the balances yet.
//
// A deposit whose cash started a transaction at once has none of its own, as the
// transaction posts that cash. Cash-ins, templates and card orders have none.
func (s *Service) PostingsOf(ctx context.Context, resourceID string) ([]Posting, error) {
	return write.Read(ctx, s.core, func(u *write.Unit) ([]Posting, error) {
		if err := check.Required("id", resourceID); err != nil {
			return nil, err
		}
		kind, ok := kernel.ResourceKind(resourceID)
		if !ok {
			kind.Name = kernel.KindWalletTransfer
		}
		entries, found, err := s.entriesOf(u, store.Key{Kind: kind.Name, ID: resourceID})
		if err != nil {
			return nil, err
		} else if !found {
			return nil, check.Refuse(onramp.ErrNotFound, "id", "no such resource")
		}
		postings := []Posting{}
		for _, entry := range entries {
			b := &booking{Resource: resourceID, Entry: entry, At: entry.Date}
			if known, err := findBooking(u, positionOf(b)); err != nil {
				return nil, err
			} else if known != nil {
				b.At = later(known.At, known.MovedTo)
			}
			postings = append(postings, postingsOf(b)...)
		}
		slices.SortStableFunc(postings, func(a, b Posting) int { return a.Date.Compare(b.Date) })
		return postings, nil
	})
}

// entriesOf works out a record's entries. It has none if this process lacks its service.
func (s *Service) entriesOf(u *write.Unit, key store.Key) (entries []books.Entry, found bool, err error) {
	record, err := s.core.Store(u.Context()).Get(u.Context(), key)
	if errors.Is(err, store.ErrNotFound) {
		return nil, false, nil
	} else if err != nil {
		return nil, false, check.Unavailable(err)
	}
	if source, ok := s.source(key.Kind); ok {
		entries, err = source.Entries(record)
	}
	return entries, true, err
}

func (s *Service) source(kind string) (books.Source, bool) {
	for _, source := range books.Sources(s.core) {
		if source.Kind == kind {
			return source, true
		}
	}
	return books.Source{}, false
}

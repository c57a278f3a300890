package ledger

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// cutoff is the last instant that an answer covers.
type cutoff struct {
	at       time.Time
	complete bool
	// closed says that only a catch-up can change the answer.
	closed bool
}

// cutAt says whether every change up to an instant is booked. The zero time is
// now, and takes in any entry that a fast clock has dated later.
//
// A commit that is still on its way cannot be seen, and may carry an earlier
// date. So before a past instant is called complete, the books are closed
// through it, and the worker books any such entry after that instant.
func (s *Service) cutAt(ctx context.Context, at time.Time) (cutoff, error) {
	return write.Update(ctx, s.core, "ledger.close", func(u *write.Unit) (cutoff, error) {
		c := cutoff{at: at.UTC().Truncate(time.Millisecond)}
		g, err := loadGuard(u)
		if err != nil {
			return c, err
		}
		if !u.Joined() {
			g.reopenFuture(u, s.core.Now(), u.Now)
		}
		if at.IsZero() {
			if c.at, err = latestInstant(u); err == nil {
				c.complete, err = s.bookedThrough(u, time.Time{})
			}
			return c, err
		}
		if c.complete, err = s.bookedThrough(u, c.at); err != nil || !c.complete || c.at.Equal(u.Now) {
			return c, err
		}
		switch {
		case !c.at.After(g.ClosedThrough):
		case u.Joined():
			c.complete = false // the host might roll the closing back
		default:
			g.ClosedThrough = c.at
			u.Put(g)
		}
		c.closed = c.complete
		return c, nil
	})
}

// bookedThrough reports whether no entry up to an instant waits, or with the zero time none at all.
func (s *Service) bookedThrough(u *write.Unit, at time.Time) (bool, error) {
	if catchingUp, err := s.catchingUp(u); err != nil || catchingUp || at.After(u.Now) {
		return false, err
	}
	waiting, err := s.exists(u, store.Query{Kind: kernel.KindLedgerPostings, ByDue: true, DueBy: at})
	return !waiting, err
}

// backfillKinds gives the kind of record that each backfill of money reads. It
// is fixed, since a process that lacks a service must still know of its records.
func backfillKinds() map[string]string {
	kinds := map[string]string{}
	for _, kind := range []string{
		kernel.KindDeposit, kernel.KindTransaction, kernel.KindCardPayment, kernel.KindWalletTransfer, kernel.KindPayout, kernel.KindSettlement, kernel.KindBreak, kernel.KindEntry,
	} {
		kinds[books.BackfillName(kind)] = kind
	}
	return kinds
}

func ledgerBackfills(u *write.Unit) ([]*write.Progress, error) {
	all, _, err := write.Scan[write.Progress](u, store.Query{Limit: 1000})
	kinds := backfillKinds()
	return slices.DeleteFunc(all, func(p *write.Progress) bool { return kinds[p.Name] == "" }), err
}

// catchingUp reports whether some stored records have yet to be read.
func (s *Service) catchingUp(u *write.Unit) (bool, error) {
	backfills, err := ledgerBackfills(u)
	if err != nil {
		return false, err
	}
	unstarted := backfillKinds()
	for _, b := range backfills {
		if b.FinishedAt.IsZero() {
			return true, nil
		}
		delete(unstarted, b.Name)
	}
	for _, kind := range slices.Sorted(maps.Values(unstarted)) {
		if found, err := s.exists(u, store.Query{Kind: kind}); err != nil || found {
			return found, err
		}
	}
	return false, nil
}

func (s *Service) exists(u *write.Unit, query store.Query) (bool, error) {
	query.Limit = 1
	records, err := s.core.Store(u.Context()).List(u.Context(), query)
	if err != nil {
		return false, check.Unavailable(err)
	}
	return len(records) > 0, nil
}

package ledger

import (
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	// foldBatch is the most entries that one commit books.
	foldBatch = 400
	// foldWrites is the size past which a commit takes no further entry. One more
	// can add a rewrite of every total at every level, which must still fit.
	foldWrites = store.MaxWrites - levels*fanOut - 100
	// sweepBatches ends a sweep well before its deadline. The next poll goes on.
	sweepBatches = 100
)

// sweep books the entries that are pending.
func (s *Service) sweep(ctx context.Context, _ *write.Job[*booking]) error {
	for range sweepBatches {
		if more, err := write.Update(ctx, s.core, "ledger.fold", fold); err != nil || !more {
			return err
		}
	}
	return nil
}

// fold books a batch of entries, oldest first, and adds them to the totals. It
// reports whether more may be waiting.
func fold(u *write.Unit) (more bool, err error) {
	guard, err := loadGuard(u)
	if err != nil {
		return false, err
	}
	batch, last, err := write.Scan[booking](u, store.Query{Statuses: []string{pending}, ByDue: true, DueBy: u.Now, Limit: foldBatch})
	if batch = slices.DeleteFunc(batch, (*booking).hollow); err != nil || len(batch) == 0 {
		return false, err
	}
	var (
		totals   = newAdder(u)
		writes   int
		reopened time.Time
	)
	for _, b := range batch {
		if writes+totals.rows() > foldWrites {
			more = true
			break
		}
		switch closed := !b.Date.After(guard.ClosedThrough); {
		case closed && !b.CatchUp:
			b, writes = postpone(u, b, guard.ClosedThrough.Add(time.Millisecond)), writes+1
		case closed && reopened.IsZero():
			reopened = b.Date
		}
		b.Booked, writes = true, writes+1
		u.Put(b)
		if shape := b.shape(); !slices.Contains(guard.Shapes, shape) {
			guard.Shapes = append(guard.Shapes, shape)
		}
		if err := totals.add(b); err != nil {
			return false, err
		}
	}
	totals.flush()
	guard.Folds++
	u.Put(guard)
	if !reopened.IsZero() {
		err = guard.reopen(u, reopened)
	}
	return more || last != "", err
}

// postpone returns a copy of a late booking, filed under the first open instant.
func postpone(u *write.Unit, late *booking, to time.Time) *booking {
	postponed := *late
	postponed.At, late.MovedTo = to, to
	u.Put(late)
	return &postponed
}

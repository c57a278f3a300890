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
	// can rewrite every shared total at every level, and those of its fee wallets.
	foldWrites = store.MaxWrites - (levels-1)*fanOut - 260
	// sweepBatches ends a sweep well before its deadline. The next poll goes on.
	sweepBatches = 100
)

// sweep books the entries that are pending.
func (s *Service) sweep(ctx context.Context, _ *write.Job[*booking]) error {
	for range sweepBatches {
		if more, err := write.Update(ctx, s.core, "ledger.fold", s.fold); err != nil || !more {
			return err
		}
	}
	return nil
}

// folder is one commit that books entries.
type folder struct {
	u      *write.Unit
	guard  *guard
	totals *adder
	booked []*booking
	// writes counts the rows other than totals.
	writes int
	// reopened is the earliest date that a catch-up changed in a closed time.
	reopened time.Time
	// backdated has the customers whose checkpoints this commit deletes.
	backdated map[string]bool
}

// fold books a batch of entries, oldest first, and adds them to the totals. It
// reports whether more may be waiting.
func (s *Service) fold(u *write.Unit) (more bool, err error) {
	f := &folder{u: u, totals: newAdder(u), backdated: map[string]bool{}}
	if f.guard, err = loadGuard(u); err != nil {
		return false, err
	}
	// Entries dated in the future are taken too: a clock may have been fast.
	batch, last, err := write.Scan[booking](u, store.Query{ByDue: true, Limit: foldBatch})
	if batch = slices.DeleteFunc(batch, (*booking).Empty); err != nil || len(batch) == 0 {
		return false, err
	}
	f.guard.reopenFuture(u, s.core.Now(), batch[0].Date)
	for _, b := range batch {
		booked, err := f.book(b)
		if err != nil {
			return false, err
		} else if more = !booked; more {
			break
		}
	}
	f.totals.flush()
	for _, b := range f.booked {
		if !f.backdated[b.Customer()] && f.writes+f.totals.rows() < store.MaxWrites-100 && s.addCheckpoint(u, b, f.booked) {
			f.guard.LastCheckpoint, f.writes = later(f.guard.LastCheckpoint, b.At), f.writes+1
		}
	}
	f.guard.Folds++
	u.Put(f.guard)
	if !f.reopened.IsZero() {
		err = f.guard.reopen(u, f.reopened)
	}
	return more || last != "", err
}

// book adds an entry to the commit, or reports that there is no room for it.
func (f *folder) book(b *booking) (bool, error) {
	room := foldWrites - f.writes - f.totals.rows()
	if room <= 0 {
		return false, nil
	}
	closed := !b.Date.After(f.guard.ClosedThrough)
	filed := b
	if closed && !b.CatchUp { // a copy counts from the first open instant
		filed = new(*b)
		filed.At = f.guard.ClosedThrough.Add(time.Millisecond)
	}
	if b.Customer() != "" && !filed.At.After(f.guard.LastCheckpoint) {
		dropped, all, err := dropCheckpoints(f.u, filed, room)
		f.writes, f.backdated[b.Customer()] = f.writes+dropped, f.backdated[b.Customer()] || dropped > 0
		if err != nil || !all {
			return false, err
		}
	}
	if filed != b {
		b.MovedTo, f.writes = filed.At, f.writes+1
		f.u.Put(b)
	} else if closed && f.reopened.IsZero() {
		f.reopened = b.Date
	}
	filed.Booked, f.booked, f.writes = true, append(f.booked, filed), f.writes+1
	f.u.Put(filed)
	if types := filed.AccountTypes(); !slices.Contains(f.guard.Shapes, types) {
		f.guard.Shapes = append(f.guard.Shapes, types)
	}
	return true, f.totals.add(filed)
}

package books

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"sync/atomic"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// recorder adds to each commit of a core the entries that its changes make, once
// any process has run a ledger on the store. They are new rows that no other
// commit writes, so nothing waits on them.
type recorder struct {
	core   *kernel.Core
	asRead func(*write.Unit, write.Row) []Entry
	// local is set if this core has the ledger, and stored once the store is known to have one.
	local, stored atomic.Bool
}

// recorderOf returns the core's one recorder, which it starts on first use.
func recorderOf(core *kernel.Core) *recorder {
	if started := kernel.Registered[*recorder](core); len(started) > 0 {
		return started[0]
	}
	r := &recorder{core: core, asRead: write.Remember(core, func(read write.Row) []Entry {
		if row, ok := read.(Row); ok {
			return row.Entries()
		}
		return nil
	})}
	kernel.Register(core, r)
	write.BeforeCommit(core, r.record)
	return r
}

func (r *recorder) record(u *write.Unit, changed write.Row) error {
	row, ok := changed.(Row)
	if !ok {
		return nil
	}
	before := r.asRead(u, row)
	added := slices.DeleteFunc(row.Entries(), func(entry Entry) bool {
		return slices.ContainsFunc(before, func(old Entry) bool { return old.ID() == entry.ID() })
	})
	if len(added) == 0 {
		return nil
	}
	place := row.Place()
	if found, err := r.hasLedger(u.Context()); err != nil {
		return err
	} else if found {
		return addBookings(u, write.FindRare[Booking], place, added, false)
	}
	// A commit cannot depend on a record's absence, so a ledger's first backfill
	// could pass this row just before it lands.
	u.AfterCommit(func(ctx context.Context) {
		found, err := r.hasLedger(ctx)
		if found {
			_, err = write.Update(ctx, r.core, "ledger.record", func(u *write.Unit) (struct{}, error) {
				return struct{}{}, addBookings(u, write.Find[Booking], place, added, true)
			})
		}
		if found && err != nil {
			r.core.Log().ErrorContext(ctx, "the ledger may lack an entry: call CatchUp", slog.String("resource", place.ID))
		}
	})
	return nil
}

// hasLedger looks for the backfill that every ledger starts with.
func (r *recorder) hasLedger(ctx context.Context) (bool, error) {
	if r.local.Load() || r.stored.Load() {
		return true, nil
	}
	_, err := r.core.Store(ctx).Get(ctx, store.Key{Kind: kernel.KindBackfill, ID: BackfillName(kernel.KindEntry)})
	if errors.Is(err, store.ErrNotFound) {
		return false, nil
	} else if err != nil {
		return false, check.Unavailable(err)
	}
	r.stored.Store(true)
	return true, nil
}

// addBookings stores whichever of a record's entries the books lack.
func addBookings(u *write.Unit, find func(*write.Unit, string) (*Booking, error), of kernel.Place, entries []Entry, catchUp bool) error {
	for _, entry := range entries {
		b := &Booking{Kind: of.Kind, Resource: of.ID, Entry: entry, At: entry.Date, CatchUp: catchUp}
		if known, err := find(u, b.Place().ID); err != nil {
			return err
		} else if known == nil {
			u.Put(b)
		}
	}
	return nil
}

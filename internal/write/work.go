package write

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Job is a record that has come due, in the hands of a worker.
type Job[P Row] struct {
	// Row is the record as the worker found it. A change is decided in Commit,
	// which may find that the record has moved on; Row is not valid from then on.
	Row P
	// Fresh says that the commit which made the record due handed it straight to
	// this job, with its lease.
	Fresh bool

	core *kernel.Core
	seen []*slot // copies that the next commit uses in place of reads
	find func(*Unit, store.Key) (P, error)
}

// Commit applies decide to the record as it now stands, unless it is gone. It
// outlives ctx, so that a shutdown does not lose what a provider has answered.
// It is the job's last step: the lane starts its next call meanwhile.
func (j *Job[P]) Commit(ctx context.Context, operation string, decide func(*Unit, P) error) error {
	ctx, cancel := Detach(ctx)
	defer cancel()
	return j.Update(kernel.LastStep(ctx), operation, decide)
}

// Update is Commit for a step that has nothing to lose when ctx ends.
func (j *Job[P]) Update(ctx context.Context, operation string, decide func(*Unit, P) error) error {
	seen, key := j.seen, j.Row.Place().Key()
	j.seen = nil // decide is about to change it
	_, err := update(ctx, j.core, operation, seen, func(u *Unit) (struct{}, error) {
		row, err := j.find(u, key)
		if err != nil || u.slot(key).row == nil {
			return struct{}{}, err
		}
		return struct{}{}, decide(u, row)
	})
	return err
}

// Prepare is Read for a job that commits next. That commit starts from the records
// as look found them, and reads them again only if they have changed, so look
// must not change them.
func Prepare[P Row, T any](ctx context.Context, job *Job[P], look func(*Unit) (T, error)) (T, error) {
	return Read(ctx, job.core, func(u *Unit) (T, error) {
		for _, s := range job.seen {
			u.add(s)
		}
		found, err := look(u)
		job.seen = slices.DeleteFunc(u.slots, func(s *slot) bool { return s.dirty })
		for _, s := range job.seen {
			s.guessed, s.listed, s.pinned = true, false, false
		}
		return found, err
	})
}

// Detach returns a context for recording a provider's answer, whether or not
// the caller is still waiting.
func Detach(ctx context.Context) (context.Context, context.CancelFunc) {
	return context.WithTimeout(context.WithoutCancel(ctx), kernel.CommitTimeout)
}

// Work has the worker call do for each due record of type T that the lane
// selects. In a leased lane, other workers leave the record alone meanwhile.
func Work[T any, P RowOf[T]](core *kernel.Core, lane kernel.Lane, do func(context.Context, *Job[P]) error) {
	lane.Kind = keyOf[T, P]("").Kind
	lane.Work = func(ctx context.Context, record store.Record) error {
		seen, err := receive[T, P](core, record, kernel.Body(ctx))
		if err != nil {
			return err
		}
		ctx = core.ContinueTrace(ctx, seen.header.Trace)
		if lane.Leased {
			seen.stored, err = lease(ctx, core, record)
			if errors.Is(err, store.ErrConflict) {
				return nil // another worker has it, or it has changed
			} else if err != nil {
				return err
			}
		}
		seen.guessed = true
		row, _ := seen.row.(P)
		fresh, _ := kernel.Leased(ctx)
		return do(ctx, &Job[P]{Row: row, Fresh: fresh, core: core, seen: []*slot{seen}, find: find[T, P]})
	}
	core.AddLane(lane)
}

// Declining returns a Lane's Declines, for a process that lacks what some
// records of type T need.
func Declining[T any, P RowOf[T]](lacks func(P) bool) func(store.Record) bool {
	return func(record store.Record) bool {
		row := P(new(T))
		_, err := kernel.Decode(record, row)
		return err == nil && lacks(row)
	}
}

// lease pushes the record's Due past a provider call, and returns the record as
// it is then stored. If the commit that made it due has done so already, it only
// makes sure that nobody has changed the record while it waited, as by a hold.
func lease(ctx context.Context, core *kernel.Core, record store.Record) (store.Record, error) {
	now := core.Now()
	if leased, waited := kernel.Leased(ctx); leased && record.Due.Sub(now) >= core.ProviderTimeout() {
		if !waited {
			return record, nil
		}
		current, err := core.Store(ctx).Get(ctx, record.Key)
		if errors.Is(err, store.ErrNotFound) || err == nil && current.Version != record.Version {
			err = store.ErrConflict
		}
		return record, err
	}
	write := store.Write{Record: record, Prev: record.Version}
	write.Version, write.Due = core.IDs().Version(), now.Add(core.Lease())
	return write.Record, core.Commit(ctx, "lease", []store.Write{write})
}

// WhenDue has the worker apply decide to each due record of type T in one of
// the statuses. It is for work that calls no provider, and so takes no lease.
func WhenDue[T any, P RowOf[T]](core *kernel.Core, operation string, statuses []string, decide func(*Unit, P) error) {
	Work[T](core, kernel.Lane{Statuses: statuses}, func(ctx context.Context, job *Job[P]) error {
		return job.Update(kernel.LastStep(ctx), operation, func(u *Unit, row P) error {
			if !IsDue(row, u.Now) {
				return nil
			}
			return decide(u, row)
		})
	})
}

// WhenDueWithin is WhenDue for work that is never planned further ahead than a
// horizon, and that does no harm if it comes early. A fast clock cannot postpone it.
func WhenDueWithin[T any, P RowOf[T]](core *kernel.Core, operation string, horizon time.Duration, decide func(*Unit, P) error) {
	Work[T](core, kernel.Lane{Horizon: horizon}, func(ctx context.Context, job *Job[P]) error {
		return job.Update(kernel.LastStep(ctx), operation, func(u *Unit, row P) error {
			// The worker pulls back the stored due time, and leaves the body's as it was.
			if due := u.slot(row.Place().Key()).stored.Due; due.IsZero() || u.Now.Before(due) {
				return nil
			}
			return decide(u, row)
		})
	})
}

// Prune has the worker delete records of type T when they come due.
func Prune[T any, P RowOf[T]](core *kernel.Core) {
	WhenDue[T](core, "prune", nil, func(u *Unit, row P) error {
		u.Delete(row)
		return nil
	})
}

// IsDue reports whether the row's due time has come.
func IsDue(row Row, now time.Time) bool {
	due := row.Place().Due
	return !due.IsZero() && !now.Before(due)
}

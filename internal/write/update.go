// Package write is the one write path: read, decide, commit, and on a conflict
// start again. Events, idempotency receipts, provider calls and due work are
// all built on it.
package write

import (
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
)

const (
	maxAttempts    = 64
	longestBackoff = 250 * time.Millisecond
)

// errStale says that an attempt decided on records that have since changed.
var errStale = errors.New("the records kept changing")

// Core returns the inside of a host's core.
func Core(core *onramp.Core) (*kernel.Core, error) {
	inside := (*kernel.Core)(core)
	return inside, check.That(inside.Built(), "core", "must come from onramp.New")
}

// Update runs decide and commits all that it put, or nothing if it returns an
// error. After a conflict decide runs again on fresh records, so it must have
// no effects outside the unit.
func Update[T any](ctx context.Context, core *kernel.Core, operation string, decide func(*Unit) (T, error)) (T, error) {
	return update(ctx, core, operation, nil, decide)
}

// update is Update for a caller that has copies of records, which the first
// attempt uses in place of reads.
func update[T any](ctx context.Context, core *kernel.Core, operation string, seen []*slot, decide func(*Unit) (T, error)) (T, error) {
	var zero T
	if err := usable(ctx, core); err != nil {
		return zero, err
	}
	answers := answers{}
	for attempt := range maxAttempts {
		if err := backOff(ctx, core, attempt); err != nil {
			return zero, check.Unavailable(err)
		}
		u := newUnit(ctx, core, answers)
		if u.guessing = attempt == 0; u.guessing {
			for _, s := range seen {
				u.add(s)
			}
		}
		result, err := decide(u)
		switch err := u.finish(operation, err); {
		case err == nil:
			return result, nil
		case !errors.Is(err, errStale):
			return zero, err
		}
	}
	return zero, check.Unavailable(errStale)
}

// Read runs look and commits nothing, whatever it puts.
func Read[T any](ctx context.Context, core *kernel.Core, look func(*Unit) (T, error)) (T, error) {
	if err := usable(ctx, core); err != nil {
		var zero T
		return zero, err
	}
	return look(newUnit(ctx, core, answers{}))
}

func usable(ctx context.Context, core *kernel.Core) error {
	if !core.Built() {
		return check.Invalid("service", "must come from its package's New")
	}
	return check.That(ctx != nil, "ctx", "is required")
}

// backOff waits before an attempt. The first retry is immediate, as it most
// often follows a wrong guess and not a rival.
func backOff(ctx context.Context, core *kernel.Core, attempt int) error {
	if attempt < 2 {
		return ctx.Err()
	}
	timer := time.NewTimer(core.IDs().Jitter(min(time.Millisecond<<min(attempt-1, 10), longestBackoff)))
	defer timer.Stop()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-timer.C:
		return nil
	}
}

// Show reads the resource that a caller names, and returns what view makes of it now.
func Show[T any, P RowOf[T], V any](ctx context.Context, core *kernel.Core, id string, view func(P, time.Time) V) (V, error) {
	return Read(ctx, core, func(u *Unit) (shown V, err error) {
		row, err := Load[T, P](u, id)
		if err != nil {
			return shown, err
		}
		return view(row, u.Now), nil
	})
}

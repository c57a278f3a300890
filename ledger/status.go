package ledger

import (
	"context"
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/internal/write"
)

// Status says how far the books are closed, and whether a catch-up reopened them.
type Status struct {
	// CatchingUp is set while stored records are still being read into the
	// books. No answer is complete meanwhile.
	CatchingUp bool `json:"catchingUp"`
	// ClosedThrough is the latest past instant that was reported complete.
	ClosedThrough time.Time `json:"closedThrough"`
	// ReopenedAt is when a catch-up last added entries to a closed time, and
	// ReopenedFrom is the date of the earliest entry that it added there.
	// Reports from that date on should be made again. Books that a fast clock
	// closed through a time to come are reopened too.
	ReopenedAt   time.Time `json:"reopenedAt"`
	ReopenedFrom time.Time `json:"reopenedFrom"`
}

// ResourceType returns [onramp.ResourceLedger].
func (Status) ResourceType() onramp.ResourceType { return onramp.ResourceLedger }

// MarshalJSON writes what is unset as null.
func (s Status) MarshalJSON() ([]byte, error) {
	type plain Status
	return json.Marshal(struct {
		plain
		ClosedThrough *time.Time `json:"closedThrough"`
		ReopenedAt    *time.Time `json:"reopenedAt"`
		ReopenedFrom  *time.Time `json:"reopenedFrom"`
	}{plain(s), null.IfZero(s.ClosedThrough), null.IfZero(s.ReopenedAt), null.IfZero(s.ReopenedFrom)})
}

// Status returns the state of the books.
func (s *Service) Status(ctx context.Context) (Status, error) {
	return write.Read(ctx, s.core, func(u *write.Unit) (Status, error) {
		catchingUp, err := s.catchingUp(u)
		if err != nil {
			return Status{}, err
		}
		g, err := loadGuard(u)
		if err != nil {
			return Status{}, err
		}
		return g.view(catchingUp), nil
	})
}

// guard is rewritten by each commit that books entries or closes the books, so
// that the two cannot cross. No purchase reads it.
type guard struct {
	// Folds counts the commits that booked entries.
	Folds int64 `json:"folds"`
	// Shapes has every distinct value of a booking's AccountTypes.
	Shapes        []string  `json:"shapes"`
	ClosedThrough time.Time `json:"closedThrough,omitzero"`
	ReopenedAt    time.Time `json:"reopenedAt,omitzero"`
	ReopenedFrom  time.Time `json:"reopenedFrom,omitzero"`
	// LastCheckpoint is the time of the latest customer's checkpoint.
	LastCheckpoint time.Time `json:"lastCheckpoint,omitzero"`
	// ReopenedBy tells one catch-up from the next, by when it started.
	ReopenedBy time.Time `json:"reopenedBy,omitzero"`
}

const guardID = string(ids.Ledger) + "00000000000000000000000000"

func (g *guard) Place() kernel.Place { return kernel.Place{Kind: kernel.KindLedger, ID: guardID} }

func loadGuard(u *write.Unit) (*guard, error) {
	g, err := write.Find[guard](u, guardID)
	if g == nil {
		g = &guard{}
	}
	return g, err
}

func (g *guard) view(catchingUp bool) Status {
	return Status{CatchingUp: catchingUp, ClosedThrough: g.ClosedThrough, ReopenedAt: g.ReopenedAt, ReopenedFrom: g.ReopenedFrom}
}

// reopen records that a catch-up has changed a closed time. One catch-up takes
// many commits, and has an event for each that reaches further back.
func (g *guard) reopen(u *write.Unit, from time.Time) error {
	backfills, err := ledgerBackfills(u)
	if err != nil {
		return err
	}
	var started time.Time
	catchingUp := false
	for _, b := range backfills {
		started, catchingUp = later(started, b.StartedAt), catchingUp || b.FinishedAt.IsZero()
	}
	if g.ReopenedAt = u.Now; !started.Equal(g.ReopenedBy) || from.Before(g.ReopenedFrom) {
		g.ReopenedBy, g.ReopenedFrom = started, from
		u.Emit(g, write.Change{Name: onramp.EventLedgerReopened, Data: g.view(catchingUp)})
	}
	return nil
}

// maxSkew is how far two processes' clocks may differ before one counts as wrong.
const maxSkew = time.Hour

func (g *guard) closedInFuture(now time.Time) bool { return g.ClosedThrough.After(now.Add(maxSkew)) }

// reopenFuture undoes a closing that a fast clock made, from the present or from
// an earlier date. Otherwise every new entry would be booked after that closing.
//
// Now must be read after the guard: a process that has stalled since its unit began
// would otherwise take a sound closing for one in the future.
func (g *guard) reopenFuture(u *write.Unit, now, from time.Time) {
	if !g.closedInFuture(now) {
		return
	}
	if from.After(now) {
		from = now
	}
	g.ClosedThrough, g.ReopenedAt, g.ReopenedFrom, g.ReopenedBy = from.Add(-time.Millisecond), now, from, time.Time{}
	u.Emit(g, write.Change{Name: onramp.EventLedgerReopened, Data: g.view(false)})
}

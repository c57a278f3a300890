package kernel

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/onramp/onramp/store"
)

const (
	// defaultHorizon covers the slowest retry of a provider, and the skew between clocks.
	defaultHorizon = 15 * time.Minute
	// lookAheadEvery is how soon a worker finds what another process's clock did.
	lookAheadEvery = 10 * time.Minute
	lookAheadLimit = 500
)

// clockWatch says when to look for work that a fast clock has put out of reach.
type clockWatch struct {
	mu           sync.Mutex
	latest, next time.Time
}

// suspects reports whether the clock has stepped back, or a routine look is due.
func (w *clockWatch) suspects(now time.Time) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	due := now.Before(w.latest.Add(-time.Minute)) || !now.Before(w.next)
	if w.latest = now; due {
		w.next = now.Add(lookAheadEvery)
	}
	return due
}

func (w *clockWatch) lookAgain() {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.next = time.Time{}
}

// pullBack makes due the records that are due beyond their lane's horizon. Only a
// clock that jumped ahead can have planned that far: one that is a day fast for a
// few seconds would otherwise hold up every lease and retry of those seconds for a
// day. A leased lane's call is safe to repeat, so coming early does no harm. Any
// other lane says that of itself by setting a Horizon.
func (c *Core) pullBack(ctx context.Context) error {
	now := c.Now()
	if !c.worker.clock.suspects(now) {
		return nil
	}
	_, lanes := c.worker.state()
	for _, l := range lanes {
		if !l.Leased && l.Horizon == 0 {
			continue
		}
		if again, err := l.pullBack(ctx, now); again || err != nil {
			c.worker.clock.lookAgain()
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func (l *lane) pullBack(ctx context.Context, now time.Time) (found bool, err error) {
	core := l.worker.core
	records, err := core.settings.Store.List(ctx, store.Query{Kind: l.Kind, Owner: l.Owner, Statuses: l.Statuses, ByDue: true, Limit: lookAheadLimit})
	horizon := now.Add(l.Horizon + defaultHorizon + core.Lease())
	var writes []store.Write
	for _, record := range records {
		if record.Due.After(horizon) {
			write := store.Write{Record: record, Prev: record.Version}
			write.Version, write.Due = core.IDs().Version(), now
			writes = append(writes, write)
		}
	}
	if err != nil || len(writes) == 0 {
		return false, err
	}
	core.Log().WarnContext(ctx, "a clock that ran ahead had postponed work, which is now due", "kind", l.Kind, "records", len(writes))
	if err := core.settings.Store.Commit(ctx, writes); !errors.Is(err, store.ErrConflict) {
		return true, err
	}
	return true, nil
}

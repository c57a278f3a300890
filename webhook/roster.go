package webhook

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

const (
	rosterID = "roster"
	// A running worker renews its declarations every renewEvery. One that another of
	// the same name has outlived by replacedAfter is dropped.
	renewEvery    = 10 * time.Minute
	replacedAfter = 24 * time.Hour
	// copyLifetime is how long a commit may go by a copy of the roster, in real time.
	copyLifetime = 10 * time.Millisecond
)

// roster is the one record that lists the subscribers of every process. It keeps a
// subscriber until it is discarded, however long its process is down. While a deploy
// changes a subscriber, the roster has it twice, and it gets the events of both.
type roster struct {
	Declared []declaration `json:"declared,omitempty"`
}

type declaration struct {
	interest
	RenewedAt time.Time `json:"renewedAt,omitzero"`
}

func (r *roster) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindSubscriber, ID: rosterID}
	if len(r.Declared) > 0 {
		place.Status = kernel.StatusSubscribed
	}
	return place
}

// findRoster returns an empty roster if no worker has stored one.
func findRoster(u *write.Unit) (*roster, error) {
	r, err := write.Find[roster](u, rosterID)
	return cmp.Or(r, &roster{}), err
}

// rosterCopy spares a busy process from reading the roster for each of its commits.
type rosterCopy struct {
	*roster
	askedAt time.Time
}

// recentRoster returns the stored roster, or nil. The caller must not change it. Without
// a running worker it always reads, so that what a test sees does not depend on real time.
func (s *Service) recentRoster(u *write.Unit) (*roster, error) {
	if c := s.roster.Load(); c != nil && s.core.Running() && time.Since(c.askedAt) < copyLifetime {
		return c.roster, nil
	}
	askedAt := time.Now()
	r, err := write.Find[roster](u, rosterID)
	if err == nil {
		s.roster.Store(&rosterCopy{r, askedAt})
	}
	return r, err
}

// changeRoster commits a change, and waits until every copy from before it has run out.
// So a subscriber gets the very next event, whichever process commits that event.
func (s *Service) changeRoster(ctx context.Context, operation string, change func(r *roster, now time.Time) bool) error {
	recipientsChanged, err := write.Update(ctx, s.core, operation, func(u *write.Unit) (bool, error) {
		stored, err := write.Find[roster](u, rosterID)
		r := cmp.Or(stored, &roster{})
		before := roster{slices.Clone(r.Declared)}
		if change(r, u.Now) || stored == nil {
			u.Put(r)
		}
		return !before.declaresSame(r), err
	})
	if recipientsChanged {
		time.Sleep(copyLifetime)
	}
	return err
}

func (r *roster) declaresSame(other *roster) bool {
	return len(r.Declared) == len(other.Declared) &&
		!slices.ContainsFunc(r.Declared, func(d declaration) bool { return other.index(d.interest) < 0 })
}

func (r *roster) index(in interest) int {
	return slices.IndexFunc(r.Declared, func(d declaration) bool { return d.equal(in) })
}

// covers reports whether a worker has declared all of these subscribers.
func (r *roster) covers(subscribers []*subscriber) bool {
	return !slices.ContainsFunc(subscribers, func(s *subscriber) bool { return r.index(s.interest) < 0 })
}

// recipients names each subscriber that wants the event, once.
func (r *roster) recipients(event *kernel.Event) (names []string) {
	for _, d := range r.Declared {
		if d.wants(onramp.EventName(event.Name)) && !slices.Contains(names, d.Name) {
			names = append(names, d.Name)
		}
	}
	return names
}

// renew declares the subscribers, and reports whether that changed the roster.
func (r *roster) renew(subscribers []*subscriber, now time.Time) (changed bool) {
	for _, s := range subscribers {
		if i := r.index(s.interest); i >= 0 && now.Sub(r.Declared[i].RenewedAt).Abs() < renewEvery {
			continue
		}
		r.Declared = slices.DeleteFunc(r.Declared, func(d declaration) bool {
			return d.equal(s.interest) || d.Name == s.Name && now.Sub(d.RenewedAt) >= replacedAfter
		})
		r.Declared, changed = append(r.Declared, declaration{s.interest, now}), true
	}
	return changed
}

// declare keeps this process's subscribers in the roster. It looks at every poll,
// because another process may have discarded a subscriber that this one still has.
func (s *Service) declare(ctx context.Context) error {
	return s.changeRoster(ctx, "webhook.declare", func(r *roster, now time.Time) bool { return r.renew(s.subscribers, now) })
}

// forget has no more events queued for a subscriber, unless this process has it.
func (s *Service) forget(ctx context.Context, name string) error {
	return s.changeRoster(ctx, "webhook.Discard", func(r *roster, now time.Time) bool {
		named := func(d declaration) bool { return d.Name == name }
		if !slices.ContainsFunc(r.Declared, named) {
			return false
		}
		r.Declared = slices.DeleteFunc(r.Declared, named)
		r.renew(s.subscribers, now)
		return true
	})
}

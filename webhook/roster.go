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
)

// roster is the one record that lists the subscribers of every process. It keeps a
// subscriber until it is discarded, however long its process is down. While a deploy
// changes a subscriber, the roster has it twice, and it gets the events of both.
//
// A commit reads the roster, and never a copy: a subscriber must get the very next
// event after its declaration, whichever process commits that event.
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
	_, err := write.Update(ctx, s.core, "webhook.declare", func(u *write.Unit) (struct{}, error) {
		stored, err := write.Find[roster](u, rosterID)
		if r := cmp.Or(stored, &roster{}); r.renew(s.subscribers, u.Now) || stored == nil {
			u.Put(r)
		}
		return struct{}{}, err
	})
	return err
}

// forget has no more events queued for a subscriber, unless this process has it.
func (s *Service) forget(ctx context.Context, name string) error {
	_, err := write.Update(ctx, s.core, "webhook.Discard", func(u *write.Unit) (struct{}, error) {
		r, err := findRoster(u)
		named := func(d declaration) bool { return d.Name == name }
		if slices.ContainsFunc(r.Declared, named) {
			r.Declared = slices.DeleteFunc(r.Declared, named)
			r.renew(s.subscribers, u.Now)
			u.Put(r)
		}
		return struct{}{}, err
	})
	return err
}

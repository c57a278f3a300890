package webhook

import (
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

const (
	rosterID = "roster"
	// A declaration lasts for declaredFor, and a running worker renews it every renewEvery.
	declaredFor = 24 * time.Hour
	renewEvery  = 10 * time.Minute
)

// roster is the one record that lists the subscribers of every process. While a
// deploy changes a subscriber, the roster has it twice, and it gets the events of both.
type roster struct {
	// Until is when the last worker's declaration ends, even one of no subscribers.
	Until    time.Time     `json:"until"`
	Declared []declaration `json:"declared,omitempty"`
}

type declaration struct {
	interest
	Until time.Time `json:"until"`
}

func (r *roster) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindSubscriber, ID: rosterID}
	if len(r.Declared) > 0 {
		place.Status = kernel.StatusSubscribed
	}
	return place
}

// findRoster reads the roster, and never a copy: a subscriber must get the very
// next event after its declaration, whichever process commits that event.
func findRoster(u *write.Unit) (*roster, error) {
	r, err := write.Find[roster](u, rosterID)
	if r == nil {
		r = &roster{}
	}
	r.Declared = slices.DeleteFunc(r.Declared, func(d declaration) bool { return !u.Now.Before(d.Until) })
	return r, err
}

func (r *roster) index(in interest) int {
	return slices.IndexFunc(r.Declared, func(d declaration) bool { return d.equal(in) })
}

// covers reports whether a worker has lately declared all of these subscribers.
func (r *roster) covers(subscribers []*subscriber, now time.Time) bool {
	return now.Before(r.Until) && !slices.ContainsFunc(subscribers, func(s *subscriber) bool { return r.index(s.interest) < 0 })
}

// renew declares the subscribers from now. It shortens nothing that a faster clock wrote.
func (r *roster) renew(subscribers []*subscriber, now time.Time) {
	until := now.Add(declaredFor)
	if until.After(r.Until) {
		r.Until = until
	}
	for _, s := range subscribers {
		if i := r.index(s.interest); i < 0 {
			r.Declared = append(r.Declared, declaration{s.interest, until})
		} else if until.After(r.Declared[i].Until) {
			r.Declared[i].Until = until
		}
	}
}

// declare keeps this process's subscribers in the roster.
func (s *Service) declare(ctx context.Context) error {
	now := s.core.Now()
	if now.Sub(time.UnixMilli(s.declaredAt.Load())).Abs() < renewEvery {
		return nil
	}
	_, err := write.Update(ctx, s.core, "webhook.declare", func(u *write.Unit) (struct{}, error) {
		r, err := findRoster(u)
		r.renew(s.subscribers, u.Now)
		u.Put(r)
		return struct{}{}, err
	})
	if err == nil {
		s.declaredAt.Store(now.UnixMilli())
	}
	return err
}

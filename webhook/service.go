// Package webhook delivers events to subscribers: Go functions, and URLs that
// get requests signed as Standard Webhooks (https://www.standardwebhooks.com).
//
// Each subscriber gets each event that it asked for at least once, in no
// promised order. Every failed delivery has a schedule of its own, so a subscriber that
// is down holds up no other, and neither does an event that it keeps refusing.
//
// The receiving side needs only a [Verifier].
package webhook

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// Config sets up a [Service].
type Config struct {
	// Subscribers are declared in the store when this process runs the worker.
	// From then on every process queues events for them, until [Service.Discard].
	// With no subscriber anywhere, events go to nobody.
	Subscribers []Subscriber
	// HTTPClient sends the requests of every [Endpoint]. Whatever its settings, no
	// redirect is followed, and the core's ProviderTimeout ends each attempt.
	HTTPClient *http.Client
	// Retries are the waits after each failed attempt. When they run out, the
	// delivery is dead. If nil, they are 5 seconds, 5 and 30 minutes, and 2, 5,
	// 10, 14, 20 and 24 hours. Each wait is up to a tenth shorter, so that retries
	// spread out, and as much longer as an endpoint's Retry-After asks.
	Retries []time.Duration
	// KeepDelivered is how long a delivery stays listed once it has succeeded after a
	// failure or a redelivery: three days by default. One that succeeds at once is
	// not listed. Its event is kept for good.
	KeepDelivered time.Duration
}

// Service delivers events, and lets operators see and repeat the deliveries. It
// is safe for concurrent use.
type Service struct {
	core          *kernel.Core
	subscribers   []*subscriber
	retries       []time.Duration
	keepDelivered time.Duration
	roster        atomic.Pointer[rosterCopy]
}

// New adds the service and its workers to a core, or returns an error that lists
// every bad setting.
func New(core *onramp.Core, config Config) (*Service, error) {
	inside, err := write.Core(core)
	subscribers, subscribersErr := newSubscribers(config.Subscribers, newClient(config.HTTPClient))
	if err := errors.Join(err, subscribersErr, config.checkTimes()); err != nil {
		return nil, err
	}
	if !kernel.First(inside, onlyService{}) {
		return nil, check.Invalid("core", "already has a webhook service")
	}
	s := &Service{
		core:          inside,
		subscribers:   subscribers,
		retries:       slices.Clone(config.Retries),
		keepDelivered: cmp.Or(config.KeepDelivered, 72*time.Hour),
	}
	if s.retries == nil {
		s.retries = standardRetries()
	}
	s.addLanes()
	allowErasure(inside)
	kernel.Register(inside, kernel.Chore(s.declare))
	write.BeforeCommit(inside, s.dispatchAtOnce)
	write.QueueByStatus[record](inside, onramp.QueueDeadWebhooks, 0, string(StatusDead))
	return s, nil
}

func (c Config) checkTimes() error {
	errs := []error{check.Duration("KeepDelivered", c.KeepDelivered)}
	for i, wait := range c.Retries {
		param := fmt.Sprintf("Retries[%d]", i)
		errs = append(errs, cmp.Or(check.That(wait > 0, param, "must be more than zero"), check.Duration(param, wait)))
	}
	return errors.Join(errs...)
}

func standardRetries() []time.Duration {
	return []time.Duration{
		5 * time.Second, 5 * time.Minute, 30 * time.Minute,
		2 * time.Hour, 5 * time.Hour, 10 * time.Hour, 14 * time.Hour, 20 * time.Hour, 24 * time.Hour,
	}
}

func (s *Service) addLanes() {
	horizon := slices.Max(append([]time.Duration{longestRetryAfter}, s.retries...))
	write.WhenDue[kernel.Event](s.core, "webhook.dispatch", nil, s.dispatchLater)
	for _, to := range s.subscribers {
		first := kernel.Lane{Statuses: []string{to.Name}, Leased: true, Repeatable: true}
		write.Work[outbox](s.core, first, func(ctx context.Context, job *write.Job[*outbox]) error {
			return s.empty(ctx, to, job)
		})
		again := kernel.Lane{Owner: to.Name, Statuses: lifecycle.Strings(StatusPending), Leased: true, Repeatable: true, Horizon: horizon}
		write.Work[record](s.core, again, func(ctx context.Context, job *write.Job[*record]) error {
			return s.attempt(ctx, to, job)
		})
	}
	write.WhenDue[record](s.core, "prune", lifecycle.Strings(StatusDelivered), func(u *write.Unit, r *record) error {
		if r.Status == StatusDelivered { // it may have been redelivered since
			u.Delete(r)
		}
		return nil
	})
}

// onlyService is the key by which a core has one webhook service.
type onlyService struct{}

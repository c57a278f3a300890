package webhook

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// dispatch gives each subscriber that wants the event a record of its own.
func (s *Service) dispatch(u *write.Unit, event *kernel.Event) error {
	for _, to := range s.subscribers {
		if !to.wants(onramp.EventName(event.Name)) {
			continue
		}
		early, err := write.FindRare[record](u, recordID(event.ID, to.name))
		if err != nil {
			return err
		}
		if early == nil {
			u.Put(newRecord(event, to.name, u.Now))
		}
	}
	event.Dispatched = true
	u.Put(event)
	return nil
}

// attempt sends the event once, and records how it went.
func (s *Service) attempt(ctx context.Context, to *subscriber, job *write.Job[*record]) error {
	tried := *job.Row
	failure := fmt.Errorf("the subscriber no longer takes this event: %w", ErrPermanent)
	if to.takes(tried.Name) && to.sees(tried.Name) { // its view or handler may have changed since
		event, err := (*onramp.Core)(s.core).Event(ctx, tried.Event, to.view)
		if err != nil {
			return err
		}
		failure = s.send(ctx, to, event)
	}
	interrupted := failure != nil && ctx.Err() != nil

	return job.Commit(ctx, "webhook.deliver", func(u *write.Unit, r *record) error {
		switch {
		case r.Redeliveries != tried.Redeliveries:
			return nil // an operator has asked for an attempt after this one
		case failure != nil && (r.Status != StatusPending || r.Attempts != tried.Attempts):
			return nil // another worker has recorded its attempt in this one's place
		case !interrupted: // a shutdown is not the subscriber's fault, and only gives the lease back
			s.recordAttempt(u, r, failure)
		}
		u.Put(r)
		return nil
	})
}

func (s *Service) send(ctx context.Context, to *subscriber, event onramp.Event) error {
	began := time.Now()
	_, err := write.Isolate(ctx, s.core.ProviderTimeout(), func(ctx context.Context) (struct{}, error) {
		return struct{}{}, to.receive(ctx, event)
	})
	s.core.Observe(ctx, kernel.Observation{Type: kernel.ObservedEventDelivery, Name: to.name, Duration: time.Since(began), Err: err})
	return err
}

func (s *Service) recordAttempt(u *write.Unit, r *record, failure error) {
	r.Attempts++
	r.AttemptedAt = u.Now
	if failure == nil {
		r.Status, r.Reason, r.Due = StatusDelivered, "", u.Now.Add(s.keepDelivered)
		return
	}
	r.Reason = check.Tidy(failure.Error())
	level, message := slog.LevelWarn, "webhook delivery failed and will be tried again"
	if r.Attempts > len(s.retries) || errors.Is(failure, ErrPermanent) {
		r.Status, r.Due = StatusDead, time.Time{}
		level, message = slog.LevelError, "webhook delivery is dead"
	} else {
		r.Due = u.Now.Add(s.retries[r.Attempts-1])
	}
	u.AfterCommit(func(ctx context.Context) {
		s.core.Log().Log(ctx, level, message,
			"subscriber", r.Subscriber, "id", r.Event, "event", string(r.Name), "attempts", r.Attempts, "error", failure)
	})
}

package webhook

import (
	"bytes"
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

// attempt sends the event once, and records how it went.
func (s *Service) attempt(ctx context.Context, to *subscriber, job *write.Job[*record]) error {
	tried := *job.Row
	job.Row.fresh = nil
	failure := fmt.Errorf("the subscriber no longer takes this event: %w", ErrPermanent)
	if to.takes(tried.Name) && to.sees(tried.Name) { // its view or handler may have changed since
		event, err := s.eventOf(ctx, &tried, to.View)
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

// eventOf reads a record's event, unless it was committed a moment ago and came
// along. An older copy might hold what has since been erased.
func (s *Service) eventOf(ctx context.Context, r *record, view onramp.View) (onramp.Event, error) {
	show, ok := kernel.Provided[func(*kernel.Event, onramp.View) (onramp.Event, bool)](s.core)
	if ok && r.fresh != nil && s.core.Now().Sub(r.fresh.CreatedAt) < time.Second {
		if event, shown := show(r.fresh, view); shown {
			event.Data = bytes.Clone(event.Data) // each subscriber may change its own
			return event, nil
		}
	}
	return (*onramp.Core)(s.core).Event(ctx, r.Event, view)
}

func (s *Service) send(ctx context.Context, to *subscriber, event onramp.Event) error {
	began := time.Now()
	_, err := write.Invoke(ctx, s.core, "subscriber "+to.Name, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, to.receive(ctx, event)
	})
	s.core.Observe(ctx, kernel.Observation{Type: kernel.ObservedEventDelivery, Name: to.Name, Duration: time.Since(began), Err: err})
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
		r.Due = u.Now.Add(max(write.Spread(s.retries[r.Attempts-1], r.Place().ID, r.Attempts), askedToWait(failure)))
	}
	details := []any{"subscriber", r.Subscriber, "id", r.Event, "event", string(r.Name), "attempts", r.Attempts, "error", failure}
	u.AfterCommit(func(ctx context.Context) { s.core.Log().Log(ctx, level, message, details...) })
}

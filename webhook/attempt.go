package webhook

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// attempt sends a record's event once more, and records how it went.
func (s *Service) attempt(ctx context.Context, to *subscriber, job *write.Job[*record]) error {
	tried := *job.Row
	event, err := s.eventOf(ctx, tried.Event, nil)
	if err != nil {
		return err
	}
	failure := s.offer(ctx, to, event)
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

// eventOf reads an event, unless it was committed a moment ago and came along. An
// older copy might hold what has since been erased.
func (s *Service) eventOf(ctx context.Context, id string, fresh []*kernel.Event) (*kernel.Event, error) {
	for _, event := range fresh {
		if event.ID == id && s.core.Now().Sub(event.CreatedAt).Abs() < time.Second {
			return event, nil
		}
	}
	return write.Read(ctx, s.core, func(u *write.Unit) (*kernel.Event, error) { return write.Follow[kernel.Event](u, id) })
}

// offer sends an event to a subscriber, in the subscriber's view.
func (s *Service) offer(ctx context.Context, to *subscriber, stored *kernel.Event) error {
	render, _ := kernel.Provided[func(*kernel.Event, onramp.View) (onramp.Event, bool)](s.core)
	event, visible := render(stored, to.View)
	if !visible || !to.takes(event.Name) { // its view or handler has changed since
		return fmt.Errorf("%w: %w", onramp.SafeError("the subscriber no longer takes this event"), ErrPermanent)
	}
	event.Data = bytes.Clone(event.Data) // each subscriber may change its own
	began := time.Now()
	_, err := write.Invoke(ctx, s.core, to.callName, func(ctx context.Context) (struct{}, error) {
		return struct{}{}, to.receive(ctx, event)
	})
	s.core.Observe(ctx, kernel.Observation{Type: kernel.ObservedEventDelivery, Name: to.Name, Duration: time.Since(began), Err: err, Resources: []string{event.ResourceID}})
	return err
}

func (s *Service) recordAttempt(u *write.Unit, r *record, failure error) {
	r.Attempts++
	r.AttemptedAt = u.Now
	if failure == nil {
		r.Status, r.Reason, r.Due = StatusDelivered, "", u.Now.Add(s.keepDelivered)
		return
	}
	r.Reason = write.Describe(failure)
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

package ordertemplate

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

func (r *record) initiation(now time.Time) Initiation {
	return Initiation{Key: r.ID, Template: r.view(now), DepositID: r.DepositID}
}

// initiate calls the host's initiator for a consumed template, and records the answer.
func (s *Service) initiate(ctx context.Context, initiation Initiation) error {
	began := s.core.Now()
	result, err := write.Call(ctx, s.core, "Initiator.Initiate", func(ctx context.Context) (InitiationResult, error) {
		result, err := s.config.Initiator.Initiate(ctx, initiation)
		if err != nil {
			return result, err
		}
		return result, result.check()
	})
	write.LogRetry(ctx, s.core, initiation.Key, err)

	ctx, cancel := write.Detach(ctx)
	defer cancel()
	_, err = write.Update(ctx, s.core, "ordertemplate.initiate", func(u *write.Unit) (*record, error) {
		r, err := write.Follow[record](u, initiation.Key)
		if err != nil {
			return nil, err
		}
		if r.Status != StatusConsumed { // another call's answer came first
			return r, s.compare(u, r, result)
		}
		return r, s.conclude(u, r, result, began)
	})
	return err
}

func (r InitiationResult) check() error {
	switch {
	case r.Outcome == Started && r.TransactionID == "":
		return errors.New("a purchase was started, but has no transaction id")
	case r.Outcome != Started && r.Outcome != Approved && r.Outcome != Refused:
		return fmt.Errorf("unknown outcome %q", r.Outcome)
	}
	return nil
}

func (s *Service) conclude(u *write.Unit, r *record, result InitiationResult, began time.Time) error {
	switch r.Outcome = result.Outcome; result.Outcome {
	case Started:
		id := check.Tidy(result.TransactionID)
		if err := s.till.Link(u, r.DepositID, id); err != nil {
			return err
		}
		return s.complete(u, r, id)
	case Approved:
		id, err := s.till.Start(u, r.DepositID, r.offer(), r.Price)
		if err != nil {
			return err
		}
		return s.complete(u, r, id)
	case Refused:
		r.RejectedReason = check.Tidy(result.Reason)
		if err := s.move(u, r, actionReject, onramp.EventOrderTemplateRejected); err != nil {
			return err
		}
		return s.till.Unapply(u, r.DepositID)
	}
	s.askAgain(u, r, began)
	return nil
}

// compare records, once, an answer that disagrees with the one on record.
func (s *Service) compare(u *write.Unit, r *record, result InitiationResult) error {
	id, agrees := "", true
	switch result.Outcome {
	case Started:
		id = check.Tidy(result.TransactionID)
		agrees = id == r.TransactionID
	case Approved:
		agrees = r.Status == StatusCompleted && r.Outcome != Started
	case Refused:
		agrees = r.Status == StatusRejected
	}
	if agrees || r.Contradiction != nil {
		return nil
	}
	r.Contradiction = &contradiction{Outcome: result.Outcome, TransactionID: id, At: u.Now}
	view := r.view(u.Now)
	u.Emit(r, write.Change{Name: onramp.EventOrderTemplateContradicted, Data: view, CustomerData: view.CustomerView()})
	return s.till.Contradict(u, r.DepositID, string(result.Outcome))
}

func (s *Service) askAgain(u *write.Unit, r *record, began time.Time) {
	r.Retry.Schedule(r.ID, began, u.Now)
	if !r.Delayed && r.Retry.Outlasts(s.config.DelayedAfter, u.Now) {
		r.Delayed = true
		u.Emit(r, write.Change{Name: onramp.EventOrderTemplateDelayed, Data: r.view(u.Now)})
	}
	u.Put(r)
}

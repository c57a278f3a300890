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
		if err != nil || r.Status != StatusConsumed {
			return r, err // or another worker has recorded the answer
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

func (s *Service) conclude(u *write.Unit, r *record, result InitiationResult, began time.Time) (err error) {
	switch result.Outcome {
	case Started:
		err = s.complete(u, r, check.Tidy(result.TransactionID))
	case Approved:
		err = s.startTransaction(u, r)
	case Refused:
		r.RejectedReason = check.Tidy(result.Reason)
		if err := s.move(u, r, actionReject, onramp.EventOrderTemplateRejected); err != nil {
			return err
		}
		return s.till.Unapply(u, r.DepositID)
	default:
		s.askAgain(u, r, began)
		return nil
	}
	if err != nil {
		return err
	}
	return s.till.Link(u, r.DepositID, r.TransactionID)
}

func (s *Service) askAgain(u *write.Unit, r *record, began time.Time) {
	r.Retry.Again(began, u.Now)
	if !r.Delayed && r.Retry.Outlasts(s.config.DelayedAfter, u.Now) {
		r.Delayed = true
		u.Emit(r, write.Change{Name: onramp.EventOrderTemplateDelayed, Data: r.view(u.Now)})
	}
	u.Put(r)
}

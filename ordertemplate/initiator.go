package ordertemplate

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// Initiator starts the purchase of a paid template, for a host that has a
// system of its own or wants the last word.
type Initiator interface {
	// Initiate is called again, with the same key, after an error or a
	// time-out, and may be called twice at once. It must start at most one
	// purchase for a key, and answer a known key with its first outcome before
	// it validates anything.
	//
	// An error always means that the outcome is unknown. Answer [Refused] only
	// if nothing was or ever will be started under the key.
	Initiate(ctx context.Context, initiation Initiation) (InitiationResult, error)
}

// Initiation is a request to start a purchase.
type Initiation struct {
	// Key is the idempotency key, which is also the template's id.
	Key string
	// Template is consumed, and has the final price.
	Template  Template
	DepositID string
}

// Outcome is an initiator's answer. Any value but these three counts as unknown.
type Outcome string

// The outcomes of an initiation.
const (
	// Started means that the host's own system delivers the crypto.
	Started Outcome = "started"
	// Approved has the library start its own transaction, as it does with no initiator.
	Approved Outcome = "approved"
	// Refused rejects the template, and leaves its cash unapplied.
	Refused Outcome = "refused"
)

// InitiationResult is what became of an [Initiation]. Text is cut to 255 bytes.
type InitiationResult struct {
	Outcome Outcome
	// TransactionID is the host's id for the purchase, and is required with [Started].
	TransactionID string
	// Reason goes with [Refused]. The customer may see it.
	Reason string
}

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
		if err := s.move(u, r, ActionReject, onramp.EventOrderTemplateRejected); err != nil {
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
	r.Contradiction = &lifecycle.Contradiction{Provider: "initiator", Outcome: string(result.Outcome), Reference: id, At: u.Now}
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

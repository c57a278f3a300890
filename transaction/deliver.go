package transaction

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// work takes a due transaction one step on. It never waits for the screener.
func (s *Service) work(ctx context.Context, job *write.Job[*record]) error {
	if s.deliverable(job.Row, s.core.Now()) {
		return s.deliver(ctx, job)
	}
	if job.Fresh && !job.Row.Cleared && (job.Row.NeedsScreener || job.Row.CheckCustomer) {
		return nil // the commit that made it due also asked for its screening
	}
	return job.Update(ctx, "transaction.clear", func(u *write.Unit, r *record) error {
		if r.State != fundsPulled || s.deliverable(r, u.Now) {
			return nil // it has moved on, and that commit scheduled its next step
		}
		if waiting, err := write.Find[screening](u, r.ID); err != nil || waiting != nil && !waiting.outdated(r) {
			return err
		}
		return s.proceed(u, r)
	})
}

func (s *Service) deliverable(r *record, now time.Time) bool { return r.Cleared && !s.stale(r, now) }

func (s *Service) deliver(ctx context.Context, job *write.Job[*record]) error {
	try, delivery := attempt{s.core.Now(), job.Row.Wakes}, job.Row.delivery()
	result, err := write.Call(ctx, s.core, "Deliverer.Deliver", func(ctx context.Context) (DeliveryResult, error) {
		return known(s.config.Deliverer.Deliver(ctx, delivery))
	})
	write.LogRetry(ctx, s.core, delivery.TransactionID, err)

	return job.Commit(ctx, "transaction.deliver", func(u *write.Unit, r *record) error {
		switch {
		case result.final():
			return s.conclude(u, r, result)
		case r.State != fundsPulled: // held or settled meanwhile
			return nil
		case result.Outcome == NeedsReview:
			reason := check.Tidy(result.Failure.Message)
			r.Accepted = false
			return s.hold(u, r, review{ReviewByDeliverer, reason}, onramp.Audit{Note: reason})
		case result.Outcome == Pending:
			r.Accepted = r.Accepted || r.Wakes == try.wakes // else a Reopen may be newer than this answer
			r.Reference = cmp.Or(check.Tidy(result.Reference), r.Reference)
			if arrival := result.EstimatedArrival; !arrival.IsZero() && check.Time("", arrival) == nil {
				r.EstimatedArrival = arrival.UTC()
			}
		}
		s.askAgain(u, r, try, err)
		return nil
	})
}

func (r *record) delivery() Delivery {
	return Delivery{
		Key:           r.key(),
		TransactionID: r.ID,
		CustomerID:    r.Order.CustomerID,
		Destination:   r.Order.Destination.Shown(),
		Amount:        r.Price.Crypto.Decimal,
		BaseUnits:     r.Price.Crypto.Shift(r.Order.Destination.Decimals).BigInt(),
		Metadata:      r.Order.ShownMetadata(),
	}
}

// known turns an outcome that this build does not know into an error.
func known(result DeliveryResult, err error) (DeliveryResult, error) {
	if err == nil && !result.final() && result.Outcome != Pending && result.Outcome != NeedsReview {
		err = fmt.Errorf("unknown outcome %q", result.Outcome)
	}
	return result, err
}

func (r DeliveryResult) final() bool { return r.Outcome == Delivered || r.Outcome == Failed }

// conclude records a final outcome, whichever call brought it. A transaction
// that has completed or failed stays so.
func (s *Service) conclude(u *write.Unit, r *record, result DeliveryResult) error {
	hash := check.Tidy(result.TxHash)
	if r.Contradiction == nil && r.contradictedBy(result.Outcome, hash) {
		r.contradict(u, contradiction{Provider: ProviderDeliverer, Outcome: result.Outcome, TxHash: hash})
	}
	if r.State != fundsPulled && r.State != underReview || r.Freeze.On() {
		return nil
	}
	r.Reference = cmp.Or(check.Tidy(result.Reference), r.Reference)
	switch {
	case result.Outcome == Delivered:
		r.TxHash = hash
		return s.finish(u, r, actionDeliver, onramp.EventTransactionCompleted, onramp.Audit{})
	case r.State == underReview: // whether to refund is still the reviewer's to decide
		r.Cancelled = true
		u.Put(r)
		return nil
	}
	r.FailureCode = cmp.Or(FailureCode(check.Tidy(string(result.Failure.Code))), FailureNotDelivered)
	r.FailureMessage = check.Tidy(result.Failure.Message)
	return s.finish(u, r, actionFail, onramp.EventTransactionFailed, onramp.Audit{})
}

func (s *Service) finish(u *write.Unit, r *record, action Action, event onramp.EventName, audit onramp.Audit) error {
	if err := s.machine.Apply(r.ID, &r.State, action); err != nil {
		return err
	}
	r.settle(u.Now)
	r.emit(u, event, audit)
	return nil
}

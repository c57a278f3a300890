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

// work takes a due transaction one step on.
func (s *Service) work(ctx context.Context, job *write.Job[*record]) error {
	if !job.Row.Cleared {
		return s.screen(ctx, job)
	}
	return s.deliver(ctx, job)
}

func (s *Service) deliver(ctx context.Context, job *write.Job[*record]) error {
	began, delivery := s.core.Now(), job.Row.delivery()
	result, err := write.Call(ctx, s.core, "Deliverer.Deliver", func(ctx context.Context) (DeliveryResult, error) {
		result, err := s.config.Deliverer.Deliver(ctx, delivery)
		if err == nil && result.Outcome != Delivered && result.Outcome != Pending && result.Outcome != Failed {
			err = fmt.Errorf("unknown outcome %q", result.Outcome)
		}
		return result, err
	})
	write.LogRetry(ctx, s.core, delivery.Key, err)

	return job.Commit(ctx, "transaction.deliver", func(u *write.Unit, r *record) error {
		if r.State != fundsPulled {
			s.reportContradiction(ctx, r, result.Outcome) // another worker has recorded the outcome
			return nil
		}
		r.Reference = cmp.Or(check.Tidy(result.Reference), r.Reference)
		switch result.Outcome {
		case Delivered:
			r.TxHash = check.Tidy(result.TxHash)
			return s.finish(u, r, actionDeliver, onramp.EventTransactionCompleted)
		case Failed:
			r.FailureCode = cmp.Or(FailureCode(check.Tidy(string(result.Failure.Code))), FailureNotDelivered)
			r.FailureMessage = check.Tidy(result.Failure.Message)
			return s.finish(u, r, actionFail, onramp.EventTransactionFailed)
		}
		if arrival := result.EstimatedArrival; !arrival.IsZero() && check.Time("", arrival) == nil {
			r.EstimatedArrival = arrival.UTC()
		}
		s.askAgain(u, r, began)
		return nil
	})
}

// reportContradiction raises the alarm about a deliverer that gave one key both
// outcomes, since its customer may be both paid and refunded, or neither.
func (s *Service) reportContradiction(ctx context.Context, r *record, outcome Outcome) {
	if outcome == Delivered && r.State != completed || outcome == Failed && r.State == completed {
		s.core.Log().ErrorContext(ctx, "deliverer contradicted the outcome on record", "id", r.ID, "recorded", r.State, "outcome", outcome)
	}
}

func (r *record) delivery() Delivery {
	return Delivery{
		Key:         r.ID,
		CustomerID:  r.Order.CustomerID,
		Destination: r.Order.Destination.Shown(),
		Amount:      r.Price.Crypto.Decimal,
		BaseUnits:   r.Price.Crypto.Shift(r.Order.Destination.Decimals).BigInt(),
		Metadata:    r.Order.ShownMetadata(),
	}
}

func (s *Service) finish(u *write.Unit, r *record, action Action, event onramp.EventName) error {
	if err := s.machine.Apply(r.ID, &r.State, action); err != nil {
		return err
	}
	r.settle(u.Now)
	r.emit(u, event, onramp.Audit{})
	return nil
}

func (s *Service) askAgain(u *write.Unit, r *record, began time.Time) {
	r.Retry.Again(began, u.Now)
	if !r.Delayed && r.Retry.Outlasts(s.config.DelayedAfter, u.Now) {
		r.Delayed = true
		r.emit(u, onramp.EventTransactionDelayed, onramp.Audit{})
	}
	u.Put(r)
}

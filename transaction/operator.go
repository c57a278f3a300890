package transaction

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Approve ends a review, and lets the delivery go ahead.
func (s *Service) Approve(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.Approve", id, audit, ActionApprove, onramp.EventTransactionReviewApproved, (*record).clear)
}

// Reject ends a review by failing the transaction. The whole gross is then owed
// to the customer.
func (s *Service) Reject(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.Reject", id, audit, ActionReject, onramp.EventTransactionFailed, func(r *record, now time.Time) {
		r.FailureCode, r.FailureMessage = FailureReviewRejected, "Rejected in compliance review"
		r.settle(now)
	})
}

// CompleteRefund confirms that the store has handed back the cash of a failed
// transaction.
func (s *Service) CompleteRefund(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.CompleteRefund", id, audit, ActionCompleteRefund, onramp.EventTransactionRefundCompleted,
		func(r *record, now time.Time) { r.RefundedAt = now })
}

func (s *Service) operate(
	ctx context.Context, operation, id string, audit onramp.Audit,
	action Action, event onramp.EventName, effect func(*record, time.Time),
) (Transaction, error) {
	if err := check.Operator(audit); err != nil {
		return Transaction{}, err
	}
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (Transaction, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return Transaction{}, err
		}
		if err := s.machine.Apply(r.ID, &r.State, action); err != nil {
			return Transaction{}, err
		}
		effect(r, u.Now)
		return r.emit(u, event, audit), nil
	})
}

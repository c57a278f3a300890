package transaction

import (
	"context"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// review is why a transaction is under review, as stored.
type review struct {
	Cause  ReviewCause `json:"cause"`
	Reason string      `json:"reason,omitempty"`
}

// fingerprint stands for a reason once its review has ended, since the text
// may name a person.
func (v review) fingerprint() string { return ids.Hash(string(v.Cause), v.Reason) }

func (r *record) approves(objection review) bool {
	return slices.Contains(r.Approved, objection.fingerprint())
}

// Hold puts a processing transaction under review. No worker takes it up after
// that. A call to the deliverer that a worker had already set out to make still
// counts: if it answers [Delivered], the transaction completes.
func (s *Service) Hold(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.Hold", id, audit, ActionHold, func(u *write.Unit, r *record) error {
		return s.hold(u, r, review{Cause: ReviewByOperator}, audit)
	})
}

func (s *Service) hold(u *write.Unit, r *record, why review, audit onramp.Audit) error {
	if err := s.machine.Apply(r.ID, &r.State, ActionHold); err != nil {
		return err
	}
	r.Review = why
	r.emit(u, onramp.EventTransactionUnderReview, audit)
	return dropScreening(u, r.ID)
}

// Approve ends a review, and lets the delivery go ahead. A transaction that has
// not been screened, or whose screening is too old, is screened first. The
// reason that was approved does not hold it again.
func (s *Service) Approve(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.Approve", id, audit, ActionApprove, func(u *write.Unit, r *record) error {
		if err := s.machine.Apply(r.ID, &r.State, ActionApprove); err != nil {
			return err
		}
		if r.Review == (review{}) {
			r.ScreenedAt = u.Now // a format 1 build held it, and kept no reason to match
		} else if !r.approves(r.Review) {
			r.Approved = append(r.Approved, r.Review.fingerprint())
		}
		r.Review = review{}
		r.resetAttempts(u.Now)
		err := s.proceed(u, r)
		r.emit(u, onramp.EventTransactionReviewApproved, audit)
		return err
	})
}

// Reject ends a review by failing the transaction. The whole gross is then owed
// to the customer, who is told so; to keep the money, use [Service.Freeze].
//
// A transaction that was ever cleared for delivery is [onramp.ErrOutcomeUnknown]
// until a [Canceller] confirms that nothing was or will be sent. If the
// deliverer says that the crypto went out, the transaction completes, and the
// error is [onramp.ErrAlreadyDelivered].
func (s *Service) Reject(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.Reject", id, audit, ActionReject, func(u *write.Unit, r *record) error {
		if err := s.stopDelivery(u, r); err != nil {
			return err
		}
		r.FailureCode, r.FailureMessage = FailureReviewRejected, "Rejected in compliance review"
		return s.finish(u, r, ActionReject, onramp.EventTransactionFailed, audit)
	})
}

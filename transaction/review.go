package transaction

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/write"
)

// Hold puts a processing transaction under review. No worker takes it up after
// that. A call to the deliverer that a worker had already set out to make still
// counts: if it answers [Delivered], the transaction completes.
func (s *Service) Hold(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.commands.Operate(ctx, "transaction.Hold", id, ActionHold, audit, func(u *write.Unit, r *record) error {
		return s.hold(u, r, delivery.Review{Cause: delivery.ByOperator}, audit)
	})
}

func (s *Service) hold(u *write.Unit, r *record, why delivery.Review, audit onramp.Audit) error {
	if err := s.machine.Apply(r.ID, &r.Stage, ActionHold); err != nil {
		return err
	}
	r.Hold(why)
	r.emit(u, onramp.EventTransactionUnderReview, audit)
	return nil
}

// Approve ends a review, and lets the delivery go ahead. A transaction that has
// not been screened, or whose screening is too old, is screened first. The
// reason that was approved does not hold it again.
//
// If the payment was voided during a review that has another cause, the approval
// needs the override, since the reviewer may not have seen the void.
func (s *Service) Approve(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.commands.Operate(ctx, "transaction.Approve", id, ActionApprove, audit, func(u *write.Unit, r *record) error {
		if r.VoidRefused && !r.VoidApproved && r.Review.Cause != string(ReviewByVoid) {
			if err := check.Override(audit, voidWarning); err != nil {
				return err
			}
		}
		if err := s.machine.Apply(r.ID, &r.Stage, ActionApprove); err != nil {
			return err
		}
		r.Approve()
		r.VoidApproved = r.VoidRefused
		s.sender.Proceed(u, r)
		r.emit(u, onramp.EventTransactionReviewApproved, audit)
		return nil
	})
}

// Reject ends a review by failing the transaction. The whole gross is then owed
// to the customer, who is told so; to keep the money, use [Service.Freeze].
//
// Once a deliverer has been asked, the error is [onramp.ErrOutcomeUnknown] until
// a [Canceller] confirms that nothing was or will be sent. If the deliverer says
// that the crypto went out, the transaction completes, and the error is
// [onramp.ErrAlreadyDelivered].
func (s *Service) Reject(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.commands.Operate(ctx, "transaction.Reject", id, ActionReject, audit, func(u *write.Unit, r *record) error {
		if err := s.sender.Stop(u, r); err != nil {
			return err
		}
		r.FailureCode, r.FailureMessage = string(FailureReviewRejected), "Rejected in compliance review"
		return s.fail(u, r, ActionReject, audit)
	})
}

// Freeze stops a transaction that is under review or awaiting its refund: every
// other action is [onramp.ErrFrozen] until [Service.Unfreeze]. Its status, and
// all else that the customer can see, stays as it is.
//
// If a deliverer has been asked, the delivery is cancelled for good, as by
// [Service.Reject]. After an unfreeze, the purchase can then only be refunded.
func (s *Service) Freeze(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.commands.Operate(ctx, "transaction.Freeze", id, ActionFreeze, audit, func(u *write.Unit, r *record) error {
		if r.InDoubt() {
			if err := s.sender.Stop(u, r); err != nil {
				return err
			}
		}
		r.Freeze.Begin(string(r.Stage), u.Now)
		r.emitUnseen(u, onramp.EventTransactionFrozen, audit)
		return nil
	})
}

// Unfreeze lifts a freeze. If the deliverer has confirmed a delivery meanwhile,
// the transaction completes.
func (s *Service) Unfreeze(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.commands.Operate(ctx, "transaction.Unfreeze", id, ActionUnfreeze, audit, func(u *write.Unit, r *record) error {
		r.Freeze.Lift(u.Now)
		r.emitUnseen(u, onramp.EventTransactionUnfrozen, audit)
		return s.completeIfDelivered(u, r)
	})
}

package payout

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/write"
)

// Allowed returns the actions that a payout allows now.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return s.commands.Allowed(ctx, id, ActionHold, ActionApprove, ActionReject, ActionRetry, ActionReassign, ActionDismiss)
}

func (s *Service) permit(_ *write.Unit, r *record, action Action) error {
	switch err := s.machine.Check(r.ID, r.Stage, action); {
	case err != nil:
		return err
	case action == ActionReassign && !s.sender.Reassignable(r):
		return s.machine.Refuse(r.ID, r.Stage, action, "the payout does not wait for another deliverer")
	case action == ActionDismiss && !r.Unseen:
		return s.machine.Refuse(r.ID, r.Stage, action, "the payout is in no queue")
	case action == ActionReject:
		return s.sender.CheckStoppable(r)
	}
	return nil
}

// Hold puts a payout under review. A call to the deliverer that is under way still counts.
func (s *Service) Hold(ctx context.Context, id string, audit onramp.Audit) (Payout, error) {
	return s.commands.Operate(ctx, "payout.Hold", id, ActionHold, audit, func(u *write.Unit, r *record) error {
		return s.hold(u, r, delivery.Review{Cause: delivery.ByOperator}, audit)
	})
}

func (s *Service) hold(u *write.Unit, r *record, why delivery.Review, audit onramp.Audit) error {
	if err := s.machine.Apply(r.ID, &r.Stage, ActionHold); err != nil {
		return err
	}
	r.Hold(why)
	r.emit(u, onramp.EventPayoutUnderReview, audit)
	return nil
}

// Approve ends a review, and lets the payout go ahead.
func (s *Service) Approve(ctx context.Context, id string, audit onramp.Audit) (Payout, error) {
	return s.commands.Operate(ctx, "payout.Approve", id, ActionApprove, audit, func(u *write.Unit, r *record) error {
		if err := s.machine.Apply(r.ID, &r.Stage, ActionApprove); err != nil {
			return err
		}
		r.Approve()
		s.sender.Proceed(u, r)
		r.emit(u, onramp.EventPayoutReviewApproved, audit)
		return nil
	})
}

// Reject fails a payout that is queued or under review, and leaves its money owed.
// Its key is cancelled first, so the error is [onramp.ErrOutcomeUnknown] until the
// deliverer confirms that, and [onramp.ErrAlreadyDelivered] if it is too late. With a
// deliverer that cannot cancel, it needs the override.
func (s *Service) Reject(ctx context.Context, id string, audit onramp.Audit) (Payout, error) {
	return s.commands.Operate(ctx, "payout.Reject", id, ActionReject, audit, func(u *write.Unit, r *record) error {
		if !s.sender.CanRetireKey(r) {
			if err := check.Override(audit, "the deliverer cannot cancel a delivery, so the payout could still go out after a restore"); err != nil {
				return err
			}
		}
		if err := s.sender.RetireKey(u, r); err != nil {
			return err
		}
		r.FailureCode, r.FailureMessage = "review_rejected", "Rejected by an operator"
		return s.end(u, r, ActionReject, audit)
	})
}

// Retry has the worker ask the screener or the deliverer now.
func (s *Service) Retry(ctx context.Context, id string, audit onramp.Audit) (Payout, error) {
	p, err := s.commands.Operate(ctx, "payout.Retry", id, ActionRetry, audit, func(u *write.Unit, r *record) error {
		s.sender.Wake(u, r)
		r.emit(u, onramp.EventPayoutRetried, audit)
		return nil
	})
	return s.withPause(ctx, p), err
}

// Reassign gives a payout that another deliverer was asked for to this process's
// deliverer. It needs the override, since both may then pay.
func (s *Service) Reassign(ctx context.Context, id string, audit onramp.Audit) (Payout, error) {
	return s.commands.Operate(ctx, "payout.Reassign", id, ActionReassign, audit, func(u *write.Unit, r *record) error {
		if err := s.sender.Reassign(u, r, audit); err != nil {
			return err
		}
		r.emit(u, onramp.EventPayoutReassigned, audit)
		return nil
	})
}

// Dismiss takes a failed or contradicted payout out of the backlog. It moves no money.
func (s *Service) Dismiss(ctx context.Context, id string, audit onramp.Audit) (Payout, error) {
	return s.commands.Operate(ctx, "payout.Dismiss", id, ActionDismiss, audit, func(u *write.Unit, r *record) error {
		r.Unseen = false
		r.emit(u, onramp.EventPayoutDismissed, audit)
		return nil
	})
}

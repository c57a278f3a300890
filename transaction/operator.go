package transaction

import (
	"cmp"
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// Allowed returns the actions that a transaction allows now. It does not ask the
// deliverer, whose answer may still refuse a rejection, a freeze or a refund.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return write.Show(ctx, s.core, id, func(r *record, _ time.Time) []Action {
		return lifecycle.Allowed(func(a Action) error { return s.permit(r, a) },
			ActionApprove, ActionReject, ActionCompleteRefund, ActionHold, ActionRetry, ActionFreeze, ActionUnfreeze)
	})
}

func (s *Service) permit(r *record, action Action) error {
	if action == ActionUnfreeze {
		if !r.Freeze.On() {
			return s.machine.Refuse(r.ID, r.State, action, "the transaction is not frozen")
		}
		return nil
	}
	if err := cmp.Or(r.Freeze.Check(), s.machine.Check(r.ID, r.State, action)); err != nil {
		return err
	}
	if _, cancels := s.config.Deliverer.(Canceller); !cancels && r.mayHaveSent() && action != ActionApprove {
		return check.Refuse(onramp.ErrOutcomeUnknown, "", "the crypto may have been sent, and the deliverer cannot cancel a delivery")
	}
	return nil
}

// mayHaveSent reports whether a transaction under review has a delivery of unknown outcome.
func (r *record) mayHaveSent() bool { return r.State == underReview && r.Cleared && !r.Cancelled }

func (s *Service) operate(
	ctx context.Context, operation, id string, audit onramp.Audit, action Action, do func(*write.Unit, *record) error,
) (Transaction, error) {
	if err := check.Operator(audit); err != nil {
		return Transaction{}, err
	}
	return write.UpdateOrRefuse(ctx, s.core, operation, func(u *write.Unit) (Transaction, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return Transaction{}, err
		}
		if err := s.permit(r, action); err != nil {
			return Transaction{}, err
		}
		if err := do(u, r); err != nil {
			return Transaction{}, err
		}
		return r.view(), nil
	})
}

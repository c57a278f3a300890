package transaction

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// Freeze stops a transaction that is under review or awaiting its refund: every
// other action is [onramp.ErrFrozen] until [Service.Unfreeze]. Its status, and
// all else that the customer can see, stays as it is.
//
// As with [Service.Reject], a transaction under review that was ever cleared for
// delivery must first be cancelled at the deliverer.
func (s *Service) Freeze(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.Freeze", id, audit, ActionFreeze, func(u *write.Unit, r *record) error {
		if r.mayHaveSent() {
			if err := s.stopDelivery(u, r); err != nil {
				return err
			}
		}
		err := r.Freeze.Begin(string(r.State), u.Now)
		r.emitUnseen(u, onramp.EventTransactionFrozen, audit)
		return err
	})
}

// Unfreeze lifts a freeze.
func (s *Service) Unfreeze(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.Unfreeze", id, audit, ActionUnfreeze, func(u *write.Unit, r *record) error {
		r.Freeze.Lift(u.Now)
		r.emitUnseen(u, onramp.EventTransactionUnfrozen, audit)
		return nil
	})
}

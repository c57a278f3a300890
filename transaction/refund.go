package transaction

import (
	"cmp"
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// CompleteRefund confirms that the store has handed back the cash of a failed
// transaction. A [Finder] is asked first, and the refund is refused if it knows
// of a delivery. After a [Contradiction], the refund needs the override.
func (s *Service) CompleteRefund(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.operate(ctx, "transaction.CompleteRefund", id, audit, ActionCompleteRefund, func(u *write.Unit, r *record) error {
		result, err := s.lookUp(u, r.key())
		if err != nil {
			return err
		}
		if err := s.heed(u, r, result); err != nil {
			return err
		}
		if r.Contradiction != nil {
			if err := check.Override(audit, "the "+string(r.Contradiction.Provider)+" has contradicted itself, so the customer may have the crypto"); err != nil {
				return err
			}
		}
		if err := s.machine.Apply(r.ID, &r.State, ActionCompleteRefund); err != nil {
			return err
		}
		r.RefundedAt = u.Now
		r.emit(u, onramp.EventTransactionRefundCompleted, audit)
		return nil
	})
}

// stopDelivery returns nil once it is certain that no crypto was or will be sent
// for a transaction under review.
func (s *Service) stopDelivery(u *write.Unit, r *record) error {
	canceller, cancels := s.config.Deliverer.(Canceller)
	if !r.Cleared || r.Cancelled {
		// By the record nothing was sent, but the record may be from a backup.
		result, err := s.lookUp(u, r.key())
		if err != nil {
			return err
		}
		if !cancels || result.Outcome == "" || result.final() {
			return s.heed(u, r, result)
		}
	}
	if u.Joined() {
		return check.Invalid("ctx", "must not carry the host's transaction, as cancelling a delivery cannot be rolled back")
	}
	// Ask suits a cancel: it is safe to repeat, and a final answer never changes.
	key := r.key()
	result, err := write.Ask(u, "Canceller.CancelDelivery", key, func(ctx context.Context) (DeliveryResult, error) {
		return known(canceller.CancelDelivery(ctx, key))
	})
	if err != nil {
		return &onramp.Error{Code: onramp.ErrOutcomeUnknown, Message: "the deliverer has not confirmed the cancel", Err: errors.Unwrap(err)}
	}
	return s.heed(u, r, result)
}

// lookUp returns no outcome if the deliverer does not know the key, or has no look-up.
func (s *Service) lookUp(u *write.Unit, key string) (DeliveryResult, error) {
	finder, ok := s.config.Deliverer.(Finder)
	if !ok {
		return DeliveryResult{}, nil
	}
	result, err := write.LookUp(u, "Finder.FindDelivery", key, func(ctx context.Context) (DeliveryResult, error) {
		return known(finder.FindDelivery(ctx, key))
	})
	if result == nil {
		return DeliveryResult{}, err
	}
	return *result, nil
}

// heed records what the deliverer said when asked before a refund or a freeze,
// and refuses the action unless that rules out a delivery.
func (s *Service) heed(u *write.Unit, r *record, result DeliveryResult) error {
	if !result.final() {
		return result.forbidsRefund()
	}
	err := s.conclude(u, r, result)
	if refusal := result.forbidsRefund(); refusal != nil {
		return cmp.Or(err, write.RefuseAfterCommit(refusal))
	}
	return err
}

func (r DeliveryResult) forbidsRefund() error {
	switch r.Outcome {
	case "", Failed:
		return nil
	case Delivered:
		return check.Refuse(onramp.ErrAlreadyDelivered, "", "the deliverer says that the crypto for this cash was sent")
	}
	return check.Refuse(onramp.ErrOutcomeUnknown, "", "the deliverer may yet send the crypto for this cash")
}

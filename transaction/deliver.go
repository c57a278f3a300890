package transaction

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Retry has the worker ask the screener or the deliverer now, instead of at the
// transaction's NextAttemptAt. It is for an operator after an outage, and for a
// custodian's callback, which names itself as the actor. While deliveries are
// paused, the delivery still waits, and the result says so in [Handling.Paused].
func (s *Service) Retry(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	t, err := s.commands.Operate(ctx, "transaction.Retry", id, ActionRetry, audit, func(u *write.Unit, r *record) error {
		s.sender.Wake(u, r)
		r.emit(u, onramp.EventTransactionRetried, audit)
		return nil
	})
	return s.withPause(ctx, t), err
}

// Reassign gives a delivery that another deliverer was asked for to this process's
// deliverer. It needs the override, since both may then pay: first make sure that
// the one in [Handling.Deliverer] has not and will not. If that one is still among
// the [Config.Routes], the key is cancelled there first.
func (s *Service) Reassign(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.commands.Operate(ctx, "transaction.Reassign", id, ActionReassign, audit, func(u *write.Unit, r *record) error {
		if err := s.sender.Reassign(u, r, audit); err != nil {
			return err
		}
		r.emit(u, onramp.EventTransactionReassigned, audit)
		return nil
	})
}

// conclude records a final answer, whichever call brought it.
func (s *Service) conclude(u *write.Unit, r *record, answer delivery.Answer) error {
	contradicts := r.Contradicts(answer) || r.failed() && !r.Delivered && answer.Outcome == delivery.Delivered
	if contradicts && (r.Contradiction == nil || r.Contradiction.Provider != string(ProviderDeliverer)) {
		r.Unresolved = true
		r.contradict(u, ProviderDeliverer, string(answer.Outcome), answer.TxHash)
	}
	if r.Stage == StateCompleted {
		return nil
	}
	r.Record(answer, r.Instruction())
	u.Put(r)
	if r.Delivered || !r.Sending() { // under review, whether to refund is still the reviewer's to decide
		return s.completeIfDelivered(u, r)
	}
	r.FailureCode, r.FailureMessage = answer.Code, answer.Message
	return s.fail(u, r, ActionFail, onramp.Audit{})
}

// completeIfDelivered completes a transaction whose crypto has gone out, unless it is frozen.
func (s *Service) completeIfDelivered(u *write.Unit, r *record) error {
	if !r.Delivered || r.Frozen() || r.Stage == StateCompleted {
		return nil
	}
	if r.VoidRefused && !r.VoidApproved {
		till, err := port.NeedTill(s.core)
		if err != nil {
			return nil //nolint:nilerr // only the till can queue the void, so it stays where an operator will see it
		}
		if err := till.NoteDelivered(u, r.DepositID); err != nil {
			return err
		}
	}
	if r.failed() {
		r.CorrectedAt, r.Unresolved = u.Now, true
	} else {
		r.SettledAt = u.Now
	}
	if err := s.machine.Apply(r.ID, &r.Stage, ActionDeliver); err != nil {
		return err
	}
	r.End()
	r.emit(u, onramp.EventTransactionCompleted, onramp.Audit{})
	return s.handOverFees(u, r)
}

func (s *Service) fail(u *write.Unit, r *record, action Action, audit onramp.Audit) error {
	if err := s.machine.Apply(r.ID, &r.Stage, action); err != nil {
		return err
	}
	r.SettledAt = u.Now
	r.End()
	r.emit(u, onramp.EventTransactionFailed, audit)
	return nil
}

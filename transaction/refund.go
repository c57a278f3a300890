package transaction

import (
	"cmp"
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

const (
	voidWarning = "the payment was voided or reversed, so the shop may have handed the cash back"
	voidNote    = "The payment was voided or reversed, so the shop may have handed the cash back."
)

// CompleteRefund records that the cash of a failed transaction is handed back. Call
// it first, and pay only if it succeeds. It needs the override if the transaction
// has a [Handling.RefundWarning].
//
// Unless the deliverer has failed the key, the key is cancelled first, which takes
// a [Canceller] or the override. If the deliverer says that the crypto went out,
// the transaction completes, and the error is [onramp.ErrAlreadyDelivered].
func (s *Service) CompleteRefund(ctx context.Context, id string, audit onramp.Audit) (Transaction, error) {
	return s.commands.Operate(ctx, "transaction.CompleteRefund", id, ActionCompleteRefund, audit, func(u *write.Unit, r *record) error {
		if err := s.sender.RetireKey(u, r); err != nil {
			return err
		}
		warning := r.refundWarning()
		if warning == "" && !s.sender.CanRetireKey(r) {
			warning = "the deliverer cannot cancel a delivery, so the crypto could still go out after a restore"
		}
		if warning != "" {
			if err := check.Override(audit, warning); err != nil {
				return write.RefuseAfterCommit(err)
			}
		}
		if err := s.machine.Apply(r.ID, &r.Stage, ActionCompleteRefund); err != nil {
			return err
		}
		r.RefundedAt = u.Now
		r.emit(u, onramp.EventTransactionRefundCompleted, audit)
		return nil
	})
}

func (r *record) refundWarning() string {
	switch {
	case r.Stage != StateRefundPending:
		return ""
	case r.VoidRefused, r.VoidOverridden:
		return voidWarning
	case r.CancelledElsewhere:
		return "the delivery was cancelled before this transaction asked for that, so the cash may have been handed back before a restore"
	case r.Contradiction != nil:
		return "the " + r.Contradiction.Provider + " has contradicted itself, so the customer may have the crypto"
	}
	return ""
}

func (r *record) contradict(u *write.Unit, provider Provider, outcome, hash string) {
	r.Contradiction = &lifecycle.Contradiction{Provider: string(provider), Outcome: outcome, Reference: hash, At: u.Now}
	r.emitUnseen(u, onramp.EventTransactionContradicted, onramp.Audit{})
}

// Resolution is what an operator has found out about a contradiction.
type Resolution struct {
	// RefundPaid says that the shop paid the refund of a transaction whose crypto went
	// out too. The gross is then booked as a loss.
	RefundPaid bool `json:"refundPaid"`
}

// ResolveContradiction takes a completed transaction out of the contradictions queue.
func (s *Service) ResolveContradiction(ctx context.Context, id string, found Resolution, audit onramp.Audit) (Transaction, error) {
	return s.commands.Operate(ctx, "transaction.ResolveContradiction", id, ActionResolveContradiction, audit, func(u *write.Unit, r *record) error {
		if err := s.completeIfDelivered(u, r); err != nil {
			return err
		}
		if err := cmp.Or(
			s.machine.Check(r.ID, r.Stage, ActionResolveContradiction),
			check.That(!found.RefundPaid || !r.CorrectedAt.IsZero(), "refundPaid", "must be false, as no refund was ever owed"),
			check.That(found.RefundPaid || r.RefundedAt.IsZero(), "refundPaid", "must be true, as the refund was confirmed"),
		); err != nil {
			return err
		}
		if r.Unresolved = false; found.RefundPaid && r.RefundedAt.IsZero() {
			r.RefundedAt, r.RefundedLate = u.Now, true
		}
		r.emitUnseen(u, onramp.EventTransactionContradictionResolved, audit)
		return nil
	})
}

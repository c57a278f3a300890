package retail

import (
	"context"
	"errors"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Return records that unapplied cash is handed back. Call it before the cash
// leaves the till, since it may refuse.
//
// It first cancels the payment's delivery key at every deliverer, so that the cash
// can buy nothing even after a backup is restored. Until the cancel is certain the
// error is [onramp.ErrOutcomeUnknown], and the deposit is Returning: call Return
// again. If crypto went out for the payment, it is [onramp.ErrAlreadyDelivered].
//
// A cancel cannot be rolled back, so ctx must not carry the host's transaction.
// The override is needed if a deliverer cannot cancel, or the deposit is Contradicted.
// A large sum takes two people, as for [Service.Apply].
func (s *Service) Return(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	// The intent is a commit of its own, so that an Apply either comes before the
	// cancel, and prevents it, or is refused.
	_, err := s.commands.Operate(ctx, "retail.beginReturn", id, ActionReturn, audit, func(u *write.Unit, r *record) error {
		if u.Joined() {
			return check.Invalid("ctx", "must not carry the host's transaction, as cancelling a delivery cannot be rolled back")
		}
		if err := s.returnRisks(r).check(audit); err != nil || r.Returning {
			return err
		}
		if err := s.secondPerson(u, r, audit, "retail.Return", nil); err != nil {
			return err
		}
		if r.Returning = true; u.RequestedBy() != "" {
			r.ReturnAgreedBy = []string{u.RequestedBy(), audit.Actor}
		}
		u.Put(r)
		return nil
	})
	if err != nil {
		return Deposit{}, err
	}
	return s.commands.Operate(ctx, "retail.Return", id, ActionReturn, audit, func(u *write.Unit, r *record) error {
		return s.finishReturn(u, r, audit)
	})
}

func (s *Service) finishReturn(u *write.Unit, r *record, audit onramp.Audit) error {
	if !r.Returning { // only a delivery ends a return and leaves the cash unapplied
		return check.Refuse(onramp.ErrAlreadyDelivered, "", "the deliverer says that the crypto for this cash was sent")
	}
	if err := s.returnRisks(r).check(audit); err != nil {
		return err
	}
	switch err := s.transactions.CancelPayment(u, r.payment()); {
	case errors.Is(err, onramp.ErrAlreadyDelivered):
		r.Returning, r.ReturnAgreedBy = false, nil // an Apply now records that delivery
		u.Put(r)
		return write.RefuseAfterCommit(err)
	case err != nil:
		return err
	}
	if i := slices.IndexFunc(r.ReturnAgreedBy, func(name string) bool { return name != audit.Actor }); i >= 0 {
		u.SetRequestedBy(r.ReturnAgreedBy[i])
	}
	r.Returning, r.ReturnAgreedBy, r.ReturnedAt = false, nil, u.Now
	return s.move(u, r, ActionReturn, r.Reason, audit)
}

func (s *Service) returnRisks(r *record) (found risks) {
	found.add(r.Contradiction != nil, riskContradicted)
	found.add(!s.transactions.CanCancel(), "the deliverer cannot cancel a delivery, so after a restore this cash could still buy crypto")
	return found
}

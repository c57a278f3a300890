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
// The override is needed if the payment was voided or reversed, if a deliverer
// cannot cancel, if the deposit is Contradicted, or if the key had already failed,
// as when a restore has lost a refund or a return. A large sum takes two people, as
// for [Service.Apply].
func (s *Service) Return(ctx context.Context, id string, audit onramp.Audit) (deposit Deposit, err error) {
	// The intent is a commit of its own, so that an Apply either comes before the
	// cancel, and prevents it, or is refused.
	for _, step := range []func(*write.Unit, *record, onramp.Audit) error{s.beginReturn, s.finishReturn} {
		deposit, err = s.commands.Operate(ctx, "retail.Return", id, ActionReturn, audit, func(u *write.Unit, r *record) error {
			return step(u, r, audit)
		})
		if err != nil {
			break
		}
	}
	return deposit, err
}

// pendingReturn is a return that has begun, and whose cancel is not yet certain.
type pendingReturn struct {
	// KeyChecked means that the key was looked up before this return could cancel it.
	KeyChecked bool `json:"keyChecked,omitempty"`
	// AgreedBy is the two people behind a large return.
	AgreedBy []string `json:"agreedBy,omitempty"`
}

func (s *Service) beginReturn(u *write.Unit, r *record, audit onramp.Audit) error {
	if u.Joined() {
		return check.Invalid("ctx", "must not carry the host's transaction, as cancelling a delivery cannot be rolled back")
	}
	risks := s.returnRisks(r)
	if r.Return != nil && r.Return.KeyChecked {
		return risks.check(audit)
	}
	failed, unanswered := s.transactions.KeyFailed(u, r.payment())
	risks.add(failed, "this payment's delivery has failed or was cancelled before, so the cash may be back already")
	if err := risks.check(audit); err != nil {
		return err
	}
	if r.Return == nil {
		if err := s.secondPerson(u, r, audit, "retail.Return", nil); err != nil {
			return err
		}
		if r.Return = new(pendingReturn); u.RequestedBy() != "" {
			r.Return.AgreedBy = []string{u.RequestedBy(), audit.Actor}
		}
	}
	r.Return.KeyChecked = unanswered == nil
	u.Put(r)
	return write.RefuseAfterCommit(unanswered)
}

func (s *Service) finishReturn(u *write.Unit, r *record, audit onramp.Audit) error {
	if r.Return == nil { // only a delivery ends a return and leaves the cash unapplied
		return check.Refuse(onramp.ErrAlreadyDelivered, "", "the deliverer says that the crypto was sent")
	}
	if err := s.returnRisks(r).check(audit); err != nil {
		return err
	}
	switch err := s.transactions.CancelPayment(u, r.payment()); {
	case errors.Is(err, onramp.ErrAlreadyDelivered):
		r.Return = nil // an Apply now records that delivery
		u.Put(r)
		return write.RefuseAfterCommit(err)
	case err != nil:
		return err
	}
	if i := slices.IndexFunc(r.Return.AgreedBy, func(name string) bool { return name != audit.Actor }); i >= 0 {
		u.SetRequestedBy(r.Return.AgreedBy[i])
	}
	r.Return, r.ReturnedAt = nil, u.Now
	return s.move(u, r, ActionReturn, r.Reason, audit)
}

func (s *Service) returnRisks(r *record) (found risks) {
	found.add(r.voided(), riskVoided)
	found.add(r.Contradiction != nil, riskContradicted)
	found.add(!s.transactions.CanCancel(), "the deliverer cannot cancel a delivery, so after a restore this cash could still buy crypto")
	return found
}

package retail

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

const whyContradicted = "the template's initiator gave two outcomes, so a purchase may have started with this cash"

// Return records that unapplied cash is handed back. Call it before the cash
// leaves the till, since it may refuse.
//
// If the deliverer has a look-up, Return first asks whether crypto went out for
// this payment, as can be the case after a backup was restored. It is then
// [onramp.ErrAlreadyDelivered], or [onramp.ErrOutcomeUnknown] while the delivery
// is pending. A deposit that is Contradicted needs the override.
func (s *Service) Return(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.operate(ctx, "retail.Return", id, audit, ActionReturn, func(u *write.Unit, r *record) error {
		if r.Contradicted {
			if err := check.Override(audit, whyContradicted); err != nil {
				return err
			}
		}
		if err := s.transactions.CheckUndelivered(u, r.payment()); err != nil {
			return err
		}
		return s.move(u, r, ActionReturn, r.Reason, audit)
	})
}

// Freeze stops unapplied cash from being applied or returned, until
// [Service.Unfreeze]. Nothing changes in the deposit's [Deposit.CustomerView].
func (s *Service) Freeze(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.operate(ctx, "retail.Freeze", id, audit, ActionFreeze, func(u *write.Unit, r *record) error {
		if err := r.Freeze.Begin(string(r.Status), u.Now); err != nil {
			return err
		}
		r.flag(u, onramp.EventDepositFrozen, audit)
		return nil
	})
}

// Unfreeze lets frozen cash be applied or returned again.
func (s *Service) Unfreeze(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.operate(ctx, "retail.Unfreeze", id, audit, ActionUnfreeze, func(u *write.Unit, r *record) error {
		r.Freeze.Lift(u.Now)
		r.flag(u, onramp.EventDepositUnfrozen, audit)
		return nil
	})
}

// operate applies do to a deposit that permits an operator's action.
func (s *Service) operate(
	ctx context.Context, operation, id string, audit onramp.Audit, action Action, do func(*write.Unit, *record) error,
) (Deposit, error) {
	if err := check.Operator(audit); err != nil {
		return Deposit{}, err
	}
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (Deposit, error) {
		r, err := s.permitted(u, id, action)
		if err != nil {
			return Deposit{}, err
		}
		if err := do(u, r); err != nil {
			return Deposit{}, err
		}
		return r.view(u.Now), nil
	})
}

func (s *Service) permitted(u *write.Unit, id string, action Action) (*record, error) {
	r, err := write.Load[record](u, id)
	if err != nil {
		return nil, err
	}
	return r, s.permit(r, r.view(u.Now).Status, action)
}

func (s *Service) permit(r *record, status Status, action Action) error {
	switch unapplied := status == StatusUnapplied; {
	case r.Freeze.On() && action != ActionUnfreeze:
		return r.Freeze.Check()
	case action == ActionUnfreeze && unapplied && !r.Freeze.On():
		return s.machine.Refuse(r.ID, status, action, "the deposit is not frozen")
	case action == ActionApply && unapplied && r.Resource.ID == "":
		return s.machine.Refuse(r.ID, status, action, "the deposit's code is unknown: name the cash-in or template to pay, or return the cash")
	case action == ActionDeposit:
		action = actionSetAside // cash is taken even where it cannot be applied
	}
	return s.machine.Check(r.ID, status, action)
}

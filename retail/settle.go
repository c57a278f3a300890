package retail

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// Return records that unapplied cash was handed back.
func (s *Service) Return(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.settle(ctx, "retail.Return", id, audit, ActionReturn, func(u *write.Unit, r *record) error {
		return s.move(u, r, ActionReturn, r.Reason, audit)
	})
}

// Apply buys crypto with unapplied cash after all: a new transaction on the
// terms of the deposit's resource, priced now. The resource stays as it is.
//
// The deposit must be linked to a resource, and its customer eligible. The cash
// counts towards the rolling limits, but may exceed them and the network's range.
func (s *Service) Apply(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.settle(ctx, "retail.Apply", id, audit, ActionApply, func(u *write.Unit, r *record) error {
		payable, err := s.payable(u, r.Resource)
		if err != nil {
			return err
		}
		if ok, err := eligible(u, r.CustomerID); err != nil {
			return err
		} else if !ok {
			return check.Refuse(onramp.ErrCustomerNotEligible, "", "the customer has not passed KYC")
		}
		funding := port.Funding{Order: payable.Offer().Order, Origin: r.Resource, DepositID: r.ID}
		if funding.Price, err = s.price(u, funding.Order, r.Amount.Decimal); err != nil {
			return err
		}
		if r.TransactionID, err = s.transactions.Start(u, funding); err != nil {
			return err
		}
		r.ApprovedAt = u.Now
		return s.move(u, r, ActionApply, "", audit)
	})
}

func (s *Service) settle(
	ctx context.Context, operation, id string, audit onramp.Audit, action Action, do func(*write.Unit, *record) error,
) (Deposit, error) {
	if err := check.Operator(audit); err != nil {
		return Deposit{}, err
	}
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (Deposit, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return Deposit{}, err
		}
		if err := s.permit(r.view(u.Now), action); err != nil {
			return Deposit{}, err
		}
		if err := do(u, r); err != nil {
			return Deposit{}, err
		}
		return r.view(u.Now), nil
	})
}

func (s *Service) permit(d Deposit, action Action) error {
	switch {
	case action == ActionApply && d.Status == StatusUnapplied && d.ResourceID == "":
		return s.machine.Refuse(d.ID, d.Status, action, "its code is unknown, so it can only be returned")
	case action == ActionDeposit:
		action = actionSetAside // cash is taken even where it cannot be applied
	}
	return s.machine.Check(d.ID, d.Status, action)
}

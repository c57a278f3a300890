package retail

import (
	"context"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Freeze stops unapplied cash from being applied or returned, until
// [Service.Unfreeze]. Nothing changes in the deposit's [Deposit.CustomerView].
func (s *Service) Freeze(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.commands.Operate(ctx, "retail.Freeze", id, ActionFreeze, audit, func(u *write.Unit, r *record) error {
		r.Freeze.Begin(string(r.Status), u.Now)
		r.flag(u, onramp.EventDepositFrozen, audit)
		return nil
	})
}

// Unfreeze lets frozen cash be applied or returned again.
func (s *Service) Unfreeze(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.commands.Operate(ctx, "retail.Unfreeze", id, ActionUnfreeze, audit, func(u *write.Unit, r *record) error {
		r.Freeze.Lift(u.Now)
		r.flag(u, onramp.EventDepositUnfrozen, audit)
		return nil
	})
}

// Allowed returns the actions that a deposit accepts now. An action that needs the
// override or a second person is among them.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return s.commands.Allowed(ctx, id,
		ActionDeposit, ActionVoid, ActionApply, ActionReturn, ActionApplyTo, ActionFreeze, ActionUnfreeze, ActionResolveVoid)
}

func (s *Service) permit(u *write.Unit, r *record, action Action) error {
	status := r.view(u.Now).Status
	switch {
	case action == ActionResolveVoid && status == StatusApplied && !r.VoidedPurchase:
		return s.machine.Refuse(r.ID, status, action, "the deposit has no void to resolve")
	case (action == ActionApply || action == ActionApplyTo) && r.Return != nil:
		return s.machine.Refuse(r.ID, status, action, "a return of this cash has begun, and may have cancelled its delivery: finish the return")
	case action == ActionApply && status == StatusUnapplied && r.Resource.ID == "":
		return s.machine.Refuse(r.ID, status, action, "the deposit's code is unknown: name the cash-in or template to pay, or return the cash")
	case action == ActionDeposit:
		action = ActionSetAside // cash is taken even where it cannot be applied
	}
	return s.machine.Check(r.ID, status, action)
}

// secondPerson refuses a large sum until two operators have asked for the same thing.
func (s *Service) secondPerson(u *write.Unit, r *record, audit onramp.Audit, action string, terms map[string]string) error {
	if !s.takesTwo(r) {
		return nil
	}
	_, err := write.SecondPerson(u, audit, write.Proposal{Action: action, ResourceID: r.ID, Amount: *r.Amount, Asset: r.Currency.String(), Terms: terms})
	return err
}

func (s *Service) takesTwo(r *record) bool {
	return r.Amount.GreaterThan(s.networkOf(r).SecondPersonAbove)
}

// risks are the reasons why an operator's action needs the override.
type risks []string

const (
	riskVoided       = "the payment was voided or reversed, so the shop may have handed the cash back"
	riskContradicted = "the template's initiator gave two outcomes, so a purchase may have started with this cash"
)

func (r *risks) add(applies bool, risk string) {
	if applies {
		*r = append(*r, risk)
	}
}

func (r risks) String() string { return strings.Join(r, "; ") }

func (r risks) check(audit onramp.Audit) error {
	if len(r) == 0 {
		return nil
	}
	return check.Override(audit, r.String())
}

package retail

import (
	"cmp"
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// VoidParams is a till's report that a payment did not happen.
type VoidParams struct {
	Network   string
	Reference string
}

// Void ends a payment and releases its hold. It works on an unknown reference
// too, since a void can overtake its authorization. A repeated message returns
// the deposit as it now is.
//
// Cash that has been reported cannot be voided. That is a transition error, and
// the first time also an event, because the network's books and the host's now
// disagree.
func (s *Service) Void(ctx context.Context, params VoidParams) (Deposit, error) {
	network, err := s.network(params.Network)
	if err := cmp.Or(err, check.Required("reference", params.Reference)); err != nil {
		return Deposit{}, err
	}
	var refusal error // kept apart, as an error from the unit would undo its event
	deposit, err := write.Update(ctx, s.core, "retail.Void", func(u *write.Unit) (Deposit, error) {
		r, err := s.depositFor(u, referenceID(network.Name, params.Reference), network.Name, params.Reference)
		if err != nil {
			return Deposit{}, err
		}
		if refusal = nil; r.WasVoided {
			return r.view(u.Now), nil
		}
		if refusal = s.machine.Check(r.ID, r.Status, ActionVoid); refusal == nil {
			err = s.void(u, r)
		} else if !r.VoidRefused {
			r.VoidRefused = true
			u.Emit(r, write.Change{Name: onramp.EventDepositVoidRefused, Data: r.view(u.Now)})
		}
		return r.view(u.Now), err
	})
	if err := cmp.Or(err, refusal); err != nil {
		return Deposit{}, err
	}
	return deposit, nil
}

func (s *Service) void(u *write.Unit, r *record) error {
	held, err := s.standing(u, r)
	if err != nil {
		return err
	}
	if held != nil {
		held.SetHold(purchase.Hold{})
	}
	r.WasVoided = true
	return s.move(u, r, ActionVoid, "", onramp.Audit{})
}

package retail

import (
	"cmp"
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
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
// Cash that has been reported cannot be voided, so that is a transition error.
// The shop may have handed the cash back all the same. The deposit therefore
// shows VoidRefused, with an event, and buys nothing more until a person has
// looked: received cash becomes unapplied, unapplied cash needs the override to
// be applied, and an unfinished transaction goes under review. A purchase that
// can no longer be stopped waits for [Service.ResolveVoid].
func (s *Service) Void(ctx context.Context, params VoidParams) (Deposit, error) {
	network, err := s.sender(ctx, params.Network, params.Reference, "")
	if err := cmp.Or(err, check.Required("reference", params.Reference)); err != nil {
		return Deposit{}, err
	}
	return write.UpdateOrRefuse(ctx, s.core, "retail.Void", func(u *write.Unit) (Deposit, error) {
		id := referenceID(network.Name, params.Reference)
		r, err := s.depositFor(u, id, network, params.Reference)
		if err != nil {
			return Deposit{}, err
		}
		var refusal error
		switch {
		case r.WasVoided:
		case r.Status.cashTaken():
			err = s.refuseVoid(u, r)
			refusal = s.machine.Check(r.ID, r.Status, ActionVoid)
		default:
			err = s.void(u, r)
		}
		if err != nil {
			return Deposit{}, err
		}
		u.Pin(r) // a repeat is acknowledged only once it is as durable as a first message
		return r.view(u.Now), cmp.Or(s.refuseVoidOfReuses(u, id), write.RefuseAfterCommit(refusal))
	})
}

func (s *Service) void(u *write.Unit, r *record) error {
	held, err := s.standing(u, r)
	if err != nil {
		return err
	}
	release(held, r)
	r.WasVoided = true
	return s.move(u, r, ActionVoid, "", onramp.Audit{})
}

// refuseVoid notes, once, that the till tried to void reported cash.
func (s *Service) refuseVoid(u *write.Unit, r *record) error {
	if r.VoidRefused {
		return nil
	}
	r.VoidRefused = true
	return s.stopPurchase(u, r, onramp.EventDepositVoidRefused)
}

// refuseVoidOfReuses does the same for other cash under the reference, since a
// void does not say which cash it means.
func (s *Service) refuseVoidOfReuses(u *write.Unit, claimID string) error {
	claim, err := write.Follow[referenceClaim](u, claimID)
	if err != nil {
		return err
	}
	u.Pin(claim)
	for _, id := range claim.latestReuses() {
		r, err := write.Follow[record](u, id)
		if err == nil {
			err = s.refuseVoid(u, r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// voided reports whether the shop may have handed the cash back.
func (r *record) voided() bool { return r.WasVoided || r.VoidRefused || r.Reversed }

// stopPurchase keeps voided cash from buying anything until a person has looked.
func (s *Service) stopPurchase(u *write.Unit, r *record, event onramp.EventName) error {
	switch {
	case r.Status == StatusReceived:
		payable, err := s.payable(u, r.Resource)
		if err != nil {
			return err
		}
		if err := s.enforce(u, r, ruling{reason: ReasonVoided, payable: payable}); err != nil {
			return err
		}
	case r.StartedByHost:
		r.VoidedPurchase = true
	case r.TransactionID != "":
		delivered, err := s.transactions.Delivered(u, r.TransactionID)
		if err := cmp.Or(err, s.transactions.NoteVoid(u, r.TransactionID)); err != nil {
			return err
		}
		r.VoidedPurchase = delivered
	}
	r.flag(u, event, onramp.Audit{})
	return nil
}

func (till) NoteDelivered(u *write.Unit, depositID string) error {
	r, err := write.Follow[record](u, depositID)
	if err != nil {
		return err
	}
	r.VoidedPurchase = r.voided()
	u.Put(r)
	return nil
}

// ResolveVoid takes a deposit out of [onramp.QueueVoidedPurchases], once the network
// has said whether the shop kept the cash. It moves no money: cash that the network
// does not pay shows as a break in its settlement.
func (s *Service) ResolveVoid(ctx context.Context, id string, audit onramp.Audit) (Deposit, error) {
	return s.commands.Operate(ctx, "retail.ResolveVoid", id, ActionResolveVoid, audit, func(u *write.Unit, r *record) error {
		r.VoidedPurchase = false
		r.flag(u, onramp.EventDepositVoidResolved, audit)
		return nil
	})
}

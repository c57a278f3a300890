package retail

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// DepositParams is a till's report that it has taken cash.
type DepositParams struct {
	Network string
	// Reference is the network's id for this payment.
	Reference string
	// Code ignores spaces and hyphens.
	Code   string
	Amount decimal.Decimal
	// LocationID is optional. If given, it must be the store that a cash-in names.
	LocationID string
	// TakenAt is optional. It is recorded, and decides nothing.
	TakenAt time.Time
}

// Deposit records cash that a till has taken, and returns a deposit that is
// applied, or unapplied with a reason. It honours a standing authorization of
// that amount, whatever has changed since; any other payment is judged and
// priced now. A repeated message returns the deposit as it now is.
//
// An error means that the cash may not be on record: the message was malformed
// or, if the error is retryable, must be sent again.
func (s *Service) Deposit(ctx context.Context, params DepositParams) (Deposit, error) {
	m := message(params)
	network, err := s.accept(m)
	if err != nil {
		return Deposit{}, err
	}
	deposit, err := write.Update(ctx, s.core, "retail.Deposit", func(u *write.Unit) (Deposit, error) {
		r, err := s.depositFor(u, referenceID(network.Name, m.Reference), network.Name, m.Reference)
		switch {
		case err != nil:
		case m.contradicts(r), r.Status.cashTaken() && !m.amountIs(r.Amount):
			r, err = s.takeReused(u, network, m)
		case !r.Status.cashTaken():
			err = s.take(u, network, r, m)
		}
		if err != nil {
			return Deposit{}, err
		}
		return r.view(u.Now), nil
	})
	if deposit.Status == StatusApplied && deposit.TransactionID == "" {
		// A host's initiator ran after the commit. The cash is on record even
		// if this second look fails.
		if latest, err := s.Get(ctx, deposit.ID); err == nil {
			return latest, nil
		}
	}
	return deposit, err
}

// take records the first report of cash under a reference.
func (s *Service) take(u *write.Unit, network Network, r *record, m message) error {
	held, err := s.standing(u, r)
	if err != nil {
		return err
	}
	if err := m.note(u, r); err != nil {
		return err
	}
	switch {
	case r.Status == StatusVoided:
		return s.setAside(u, r, ReasonVoided)
	case held != nil && m.amountIs(r.Asked):
		return s.pay(u, r, held, *r.Price)
	case held != nil:
		held.SetHold(purchase.Hold{})
		return s.setAside(u, r, ReasonAmountMismatch)
	}
	ruling, err := s.judge(u, network, r)
	if err != nil {
		return err
	}
	if ruling.reason != "" {
		return s.setAside(u, r, ruling.reason)
	}
	r.ApprovedAt = u.Now
	return s.pay(u, r, ruling.payable, ruling.price)
}

// standing returns the resource that a deposit's authorization holds, or nil.
// The resource has the last word: an instance whose clock is ahead may already
// have treated the hold as run out.
func (s *Service) standing(u *write.Unit, r *record) (port.Payable, error) {
	if r.Status != StatusAuthorized {
		return nil, nil
	}
	payable, err := s.payable(u, r.Resource)
	if err != nil {
		return nil, err
	}
	if payable.Offer().Ticket.Hold.DepositID != r.ID {
		return nil, s.lapse(u, r)
	}
	return payable, nil
}

func (s *Service) pay(u *write.Unit, r *record, payable port.Payable, price purchase.Price) (err error) {
	if r.TransactionID, err = payable.Pay(r.ID, price); err != nil {
		return err
	}
	return s.move(u, r, ActionDeposit, "", onramp.Audit{})
}

func (s *Service) setAside(u *write.Unit, r *record, reason Reason) error {
	return s.move(u, r, actionSetAside, reason, onramp.Audit{})
}

// takeReused records, once, cash that came under another payment's reference.
func (s *Service) takeReused(u *write.Unit, network Network, m message) (*record, error) {
	id := ids.Hash(network.Name, m.Reference, bare(m.Code), m.Amount.StringFixed(2))
	r, err := s.depositFor(u, id, network.Name, m.Reference)
	if err != nil || r.Status != "" {
		return r, err
	}
	first, err := write.Follow[referenceClaim](u, referenceID(network.Name, m.Reference))
	if err != nil {
		return nil, err
	}
	first.Reuses = append(first.Reuses, r.ID)
	u.Put(first)
	if err := m.note(u, r); err != nil {
		return nil, err
	}
	return r, s.setAside(u, r, ReasonReferenceReused)
}

package retail

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
)

// DepositParams is a till's report that it has taken cash.
type DepositParams struct {
	Network string
	// Reference is the network's id for this payment.
	Reference string
	// Code ignores spaces, hyphens, invisible characters and a scanner's
	// symbology prefix, such as "]C0".
	Code   string
	Amount decimal.Decimal
	// LocationID is optional. If given, it must be the id or the reference of the
	// shop that a cash-in names.
	LocationID string
	// TakenAt is optional. Cash taken more than a day before its code was issued
	// was meant for an earlier owner of the code, and is [ReasonUnknownCode].
	TakenAt time.Time
}

// Deposit records cash that a till has taken, and returns a deposit that is
// applied, or unapplied with a reason. It honours a standing authorization of
// that amount, whatever has changed since, though the transaction of a customer
// who no longer passes KYC goes under review. Any other payment is judged and
// priced now. A repeated message returns the deposit as it now is.
//
// After a retryable error the message must be sent again. If a provider was
// down, the cash is meanwhile on record as [StatusReceived]. Any other error
// means that the message is malformed, and that nothing was recorded.
func (s *Service) Deposit(ctx context.Context, params DepositParams) (Deposit, error) {
	m := message(params)
	network, err := s.accept(ctx, m)
	if err != nil {
		return Deposit{}, err
	}
	var (
		arrival   = s.core.Now()
		undecided error // why the cash could not be appraised
	)
	deposit, err := write.Update(ctx, s.core, "retail.Deposit", func(u *write.Unit) (Deposit, error) {
		undecided = nil
		return s.report(u, network, m, func(r *record, payable port.Payable) error {
			ruling, err := s.appraise(u, StageDeposit, network, r, payable)
			if undecided = err; err != nil {
				return err
			}
			return s.enforce(u, r, ruling)
		})
	})
	if undecided != nil {
		return s.receive(ctx, network, m, arrival, undecided)
	}
	if deposit.Status == StatusApplied && deposit.TransactionID == "" {
		// A host's initiator ran after the commit. The cash is on record even
		// if this second look fails.
		if latest, err := s.Get(ctx, deposit.ID); err == nil {
			return latest, nil
		}
	}
	return deposit, err
}

// appraiser deals with cash that only the providers' answers could still refuse.
type appraiser func(*record, port.Payable) error

// report finds or makes the deposit of a report of cash, and takes it as far as it can go.
func (s *Service) report(u *write.Unit, network Network, m message, appraise appraiser) (Deposit, error) {
	r, err := s.reported(u, network, m)
	switch {
	case err != nil:
	case r.Status == StatusReceived:
		err = s.judgeCash(u, network, r, r.ReceivedAt, appraise)
	case !r.Status.cashTaken():
		err = s.take(u, network, r, m, appraise)
	}
	if err != nil {
		return Deposit{}, err
	}
	u.Pin(r) // a repeat is acknowledged only once it is as durable as a first message
	return r.view(u.Now), nil
}

// take records the first report of cash under a reference.
func (s *Service) take(u *write.Unit, network Network, r *record, m message, appraise appraiser) error {
	held, err := s.standing(u, r)
	if err != nil {
		return err
	}
	if err := m.note(u, r); err != nil {
		return err
	}
	switch {
	case held != nil && m.amountIs(r.Asked):
		funding := r.funding(held.Offer(), *r.Price)
		funding.CheckCustomer = true // by the worker, so that no outage can stop the till
		return s.pay(u, r, held, funding)
	case held != nil:
		release(held, r)
		return s.setAside(u, r, ReasonAmountMismatch)
	}
	if err := m.disownIfEarlier(u, r); err != nil {
		return err
	}
	if r.Status == StatusVoided {
		return s.setAside(u, r, ReasonVoided)
	}
	return s.judgeCash(u, network, r, u.Now, appraise)
}

func (s *Service) judgeCash(u *write.Unit, network Network, r *record, arrival time.Time, appraise appraiser) error {
	ruling, err := s.examine(u, network, r, arrival)
	switch {
	case err != nil:
		return err
	case ruling.reason != "":
		return s.enforce(u, r, ruling)
	}
	return appraise(r, ruling.payable)
}

// enforce applies cash, or sets it aside, as the ruling says.
func (s *Service) enforce(u *write.Unit, r *record, ruling ruling) error {
	if ruling.reason != "" {
		release(ruling.payable, r)
		return s.move(u, r, ActionSetAside, ruling.reason, onramp.Audit{Note: ruling.note})
	}
	return s.pay(u, r, ruling.payable, r.funding(ruling.payable.Offer(), ruling.price))
}

func (s *Service) setAside(u *write.Unit, r *record, reason Reason) error {
	return s.enforce(u, r, ruling{reason: reason})
}

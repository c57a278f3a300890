package retail

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// AuthorizeParams is a till's question whether it may take cash.
type AuthorizeParams struct {
	Network string
	// Reference is the network's id for this payment.
	Reference string
	// Code is read as in [DepositParams].
	Code   string
	Amount decimal.Decimal
	// LocationID is optional. If given, it must be the id or the reference of the
	// shop that a cash-in names.
	LocationID string
	// TakenAt is optional. It is recorded, and decides nothing.
	TakenAt time.Time
}

// Authorize returns a deposit that is authorized, or declined with a reason. An
// authorization fixes the price and holds the resource until the cash or a void
// arrives, or the hold runs out.
//
// Under a known reference it changes nothing and returns the deposit as it now
// is, or [onramp.ErrReferenceReused] if the code or amount differs.
func (s *Service) Authorize(ctx context.Context, params AuthorizeParams) (Deposit, error) {
	m := message(params)
	network, err := s.accept(ctx, m)
	if err != nil {
		return Deposit{}, err
	}
	return write.Update(ctx, s.core, "retail.Authorize", func(u *write.Unit) (Deposit, error) {
		r, err := s.depositFor(u, referenceID(network.Name, m.Reference), network, m.Reference)
		switch {
		case err != nil:
		case r.Status == "":
			err = s.authorize(u, network, r, m)
		case m.contradicts(r), r.Amount != nil && !m.amountIs(r.Amount) && !m.amountIs(r.Asked):
			err = check.Refuse(onramp.ErrReferenceReused, "reference", "was already used with another code or amount")
		}
		if err != nil {
			return Deposit{}, err
		}
		u.Pin(r) // a repeat is acknowledged only once it is as durable as a first message
		return r.view(u.Now), nil
	})
}

func (s *Service) authorize(u *write.Unit, network Network, r *record, m message) error {
	if err := m.note(u, r); err != nil {
		return err
	}
	r.Asked = r.Amount
	ruling, err := s.judgeRequest(u, network, r)
	if err != nil {
		return err
	}
	if ruling.reason != "" {
		return s.move(u, r, ActionDecline, ruling.reason, onramp.Audit{Note: ruling.note})
	}
	to := ruling.payable.Offer().Order.Destination
	r.Price, r.Asset = &ruling.price, assetName(to.Asset, to.Network)
	r.HeldUntil = u.Now.Add(network.HoldLifetime)
	if err := hold(u, network, r, ruling.payable, network.HoldLifetime); err != nil {
		return err
	}
	return s.move(u, r, ActionAuthorize, "", onramp.Audit{})
}

// judgeRequest looks for a pause before it asks the providers, since an outage
// of theirs may be the reason for the pause.
func (s *Service) judgeRequest(u *write.Unit, network Network, r *record) (ruling, error) {
	first, err := s.examine(u, network, r, u.Now)
	if err != nil || first.reason != "" {
		return first, err
	}
	if paused, err := s.paused(u, first.payable.Offer().Order); paused || err != nil {
		return ruling{reason: ReasonPaused}, err
	}
	return s.appraise(u, StageAuthorize, network, r, first.payable)
}

// lapse ends an authorization. The hold on the resource has run out by itself.
func (s *Service) lapse(u *write.Unit, r *record) error {
	return s.move(u, r, ActionLapse, "", onramp.Audit{})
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

// hold keeps a resource as it is for a deposit, and its code reserved meanwhile.
func hold(u *write.Unit, network Network, r *record, payable port.Payable, lifetime time.Duration) error {
	until := u.Now.Add(lifetime)
	payable.SetHold(purchase.Hold{DepositID: r.ID, Until: until})
	return prolongClaim(u, network, r.Code, until)
}

// release ends the deposit's hold on a resource, and leaves any other's alone.
func release(payable port.Payable, r *record) {
	if payable != nil && payable.Offer().Ticket.Hold.DepositID == r.ID {
		payable.SetHold(purchase.Hold{})
	}
}

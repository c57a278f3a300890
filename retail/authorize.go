package retail

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// AuthorizeParams is a till's question whether it may take cash.
type AuthorizeParams struct {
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

// Authorize returns a deposit that is authorized, or declined with a reason. An
// authorization fixes the price and holds the resource until the cash or a void
// arrives, or the hold runs out.
//
// Under a known reference it changes nothing and returns the deposit as it now
// is, or [onramp.ErrReferenceReused] if the code or amount differs.
func (s *Service) Authorize(ctx context.Context, params AuthorizeParams) (Deposit, error) {
	m := message(params)
	network, err := s.accept(m)
	if err != nil {
		return Deposit{}, err
	}
	return write.Update(ctx, s.core, "retail.Authorize", func(u *write.Unit) (Deposit, error) {
		r, err := s.depositFor(u, referenceID(network.Name, m.Reference), network.Name, m.Reference)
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
		return r.view(u.Now), nil
	})
}

func (s *Service) authorize(u *write.Unit, network Network, r *record, m message) error {
	if err := m.note(u, r); err != nil {
		return err
	}
	r.Asked = r.Amount
	ruling, err := s.judge(u, network, r)
	if err != nil {
		return err
	}
	if ruling.reason != "" {
		return s.move(u, r, actionDecline, ruling.reason, onramp.Audit{})
	}
	r.Price, r.ApprovedAt, r.HeldUntil = &ruling.price, u.Now, u.Now.Add(network.HoldLifetime)
	ruling.payable.SetHold(purchase.Hold{DepositID: r.ID, Until: r.HeldUntil})
	if err := prolongClaim(u, network, r); err != nil {
		return err
	}
	return s.move(u, r, actionAuthorize, "", onramp.Audit{})
}

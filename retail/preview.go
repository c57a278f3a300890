package retail

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
)

// PreviewParams selects the purchase that [Service.Preview] prices.
type PreviewParams struct {
	// ResourceID is optional, as in [ApplyToParams].
	ResourceID string
}

// Preview is what applying a deposit would buy at the current quote.
type Preview struct {
	CustomerID  string
	ResourceID  string
	Source      pricing.Leg
	Destination pricing.Destination
	Rates       pricing.Rates
	// Terms are for [ApplyToParams.Confirmed].
	Terms Terms
	// OverrideReason says why the override is needed. It is empty if none is.
	OverrideReason string
	// TakesTwo says that the sum needs a second person.
	TakesTwo bool
}

// Preview returns what [Service.ApplyTo] would do now, or the error that it
// would give with the override. It changes nothing, and fixes no price.
func (s *Service) Preview(ctx context.Context, id string, params PreviewParams) (Preview, error) {
	return write.Read(ctx, s.core, func(u *write.Unit) (Preview, error) {
		r, err := write.Load[record](u, id)
		if err == nil {
			err = s.commands.Permit(u, r, applying(params.ResourceID))
		}
		if err != nil {
			return Preview{}, err
		}
		p, err := s.plan(u, r, params.ResourceID)
		if err != nil {
			return Preview{}, err
		}
		to := p.offer.Order.Destination
		return Preview{
			CustomerID: p.offer.Order.CustomerID, ResourceID: p.offer.Resource.ID,
			Source: p.price.CashLeg(), Destination: p.price.Destination(to, false), Rates: p.price.Rates(to),
			Terms: p.terms(), OverrideReason: p.risks.String(), TakesTwo: s.takesTwo(r),
		}, nil
	})
}

// Terms say who gets what for a deposit's cash. Pass those of a [Preview] as
// [ApplyToParams.Confirmed], and the cash is applied only if they have not changed.
type Terms struct {
	CustomerID  string             `json:"customerId"`
	Destination onramp.Destination `json:"destination"`
	// Crypto is the amount to be delivered. The terms count as unchanged if it has moved by up to 0.5 %.
	Crypto onramp.Amount `json:"crypto"`
}

func (p plan) terms() Terms {
	return Terms{CustomerID: p.offer.Order.CustomerID, Destination: p.offer.Order.Destination.Shown(), Crypto: p.price.Crypto}
}

func (t *Terms) check() error {
	if t == nil {
		return nil
	}
	return check.Positive("confirmed.crypto", t.Crypto.Decimal)
}

// match refuses a purchase other than the confirmed one, if one was confirmed.
func (t *Terms) match(now Terms) error {
	var change string
	switch tolerance := decimal.New(5, -3); {
	case t == nil:
		return nil
	case t.CustomerID != now.CustomerID:
		change = "the purchase would be another customer's"
	case t.Destination.Asset != now.Destination.Asset, t.Destination.Network != now.Destination.Network:
		change = fmt.Sprintf("the cash would now buy %s on %s", now.Destination.Asset, now.Destination.Network)
	case t.Destination != now.Destination:
		change = "the crypto would go to another wallet"
	case now.Crypto.Sub(t.Crypto.Decimal).Abs().GreaterThan(t.Crypto.Mul(tolerance)):
		change = fmt.Sprintf("the cash would now buy %s %s, not %s", now.Crypto, now.Destination.Asset, t.Crypto)
	default:
		return nil
	}
	return check.Refuse(onramp.ErrTermsChanged, "confirmed", change)
}

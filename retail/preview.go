package retail

import (
	"context"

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
	// OverrideReason says why the override is needed. It is empty if none is.
	OverrideReason string
}

// Preview returns what [Service.ApplyTo] would do now, or the error that it
// would give with the override. It changes nothing, and fixes no price.
func (s *Service) Preview(ctx context.Context, id string, params PreviewParams) (Preview, error) {
	return write.Read(ctx, s.core, func(u *write.Unit) (Preview, error) {
		r, err := s.permitted(u, id, applying(params.ResourceID))
		if err != nil {
			return Preview{}, err
		}
		offer, err := s.target(u, r, params.ResourceID)
		if err != nil {
			return Preview{}, err
		}
		price, err := s.priceAnew(u, r, offer)
		if err != nil {
			return Preview{}, err
		}
		to := offer.Order.Destination
		return Preview{
			CustomerID: offer.Order.CustomerID, ResourceID: offer.Resource.ID, OverrideReason: s.doubts(r, offer),
			Source: price.CashLeg(), Destination: price.Destination(to, false), Rates: price.Rates(to),
		}, nil
	})
}

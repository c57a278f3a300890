package ordertemplate

import (
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// RefreshParams holds the options of [Service.Refresh].
type RefreshParams struct {
	// IdempotencyKey makes the call safe to repeat.
	IdempotencyKey string
}

// Refresh creates a new template from the current inputs of one in any status,
// exactly as [Service.Create] would: checked afresh, and on today's OMS fees.
// The source changes only if the network's limit evicts it.
func (s *Service) Refresh(ctx context.Context, id string, params RefreshParams) (Template, error) {
	const operation = "ordertemplate.Refresh"
	return write.Update(ctx, s.core, operation, func(u *write.Unit) (Template, error) {
		source, err := write.Load[record](u, id)
		if err != nil {
			return Template{}, err
		}
		request := write.Request{Key: params.IdempotencyKey, CustomerID: source.Order.CustomerID, Operation: operation, Input: id}
		return write.Once(u, request, func() (Template, error) {
			order := source.Order
			order.Currency = onramp.Currency(order.Currency.String()) // named, so that the amount is never read in another
			if err := check.Fees("developerFees", order.DeveloperRules()); err != nil {
				return Template{}, err
			}
			return s.create(u, draft{Order: order, Amount: source.Price.Gross, refreshedFrom: source.ID})
		})
	})
}

package cashin

import (
	"context"
	"iter"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// Get returns a cash-in. An expired one reads as expired at once, even if the
// worker has not yet stored that.
func (s *Service) Get(ctx context.Context, id string) (CashIn, error) {
	return write.Show(ctx, s.core, id, (*record).view)
}

// FindByCode returns the cash-in that a network's code was issued for. A code
// that a till took cash for is remembered for good, and any other until the
// network's quarantine ends. If it was issued more than once, the latest wins.
func (s *Service) FindByCode(ctx context.Context, network, code string) (CashIn, error) {
	id, err := write.Read(ctx, s.core, func(u *write.Unit) (string, error) {
		return s.till.Resolve(u, onramp.ResourceCashIn, network, code)
	})
	if err != nil {
		return CashIn{}, err
	}
	return s.Get(ctx, id)
}

// Allowed returns the actions that a cash-in allows now. While a till is taking
// payment for it, there are none.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return s.commands.Allowed(ctx, id, ActionRefresh, ActionPay, ActionCancel)
}

// ListParams selects cash-ins. Each filter is optional.
type ListParams struct {
	CustomerID string
	Status     Status
	Paging     onramp.Paging
}

// List returns a page of cash-ins, newest first.
func (s *Service) List(ctx context.Context, params ListParams) (onramp.Page[CashIn], error) {
	statuses, err := write.StatusFilter(params.Status, s.machine.Statuses())
	if err != nil {
		return onramp.Page[CashIn]{}, err
	}
	return write.List(ctx, s.core, write.Listing{
		Prefix: ids.CashIn, CustomerID: params.CustomerID, Statuses: statuses, Paging: params.Paging,
		Open: lifecycle.Strings(StatusPending), Expired: string(StatusExpired),
	}, (*record).view)
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[CashIn, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}

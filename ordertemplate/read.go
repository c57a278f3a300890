package ordertemplate

import (
	"context"
	"iter"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// Get returns a template. An expired one reads as expired at once, even if the
// worker has not yet stored that.
func (s *Service) Get(ctx context.Context, id string) (Template, error) {
	return write.Show(ctx, s.core, id, (*record).view)
}

// FindByCode returns the template that a network's barcode was issued for. A
// barcode that a till took cash for is remembered for good, and any other until
// the network's quarantine ends.
func (s *Service) FindByCode(ctx context.Context, network, barcode string) (Template, error) {
	id, err := write.Read(ctx, s.core, func(u *write.Unit) (string, error) {
		return s.till.Resolve(u, onramp.ResourceOrderTemplate, network, barcode)
	})
	if err != nil {
		return Template{}, err
	}
	return s.Get(ctx, id)
}

// Allowed returns the actions that a template allows now.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return s.commands.Allowed(ctx, id, ActionUpdate, ActionDelete, ActionPay, ActionRefresh)
}

// ListParams selects templates. Each filter is optional.
type ListParams struct {
	CustomerID string
	Status     Status
	Paging     onramp.Paging
}

// List returns a page of templates, newest first.
func (s *Service) List(ctx context.Context, params ListParams) (onramp.Page[Template], error) {
	statuses, err := write.StatusFilter(params.Status, s.machine.Statuses())
	if err != nil {
		return onramp.Page[Template]{}, err
	}
	return write.List(ctx, s.core, write.Listing{
		Prefix: ids.Template, CustomerID: params.CustomerID, Statuses: statuses, Paging: params.Paging,
		Open: lifecycle.Strings(active()...), Expired: string(StatusExpired),
	}, (*record).view)
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[Template, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}

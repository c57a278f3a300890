package cardorder

import (
	"context"
	"iter"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// Get returns an order.
func (s *Service) Get(ctx context.Context, id string) (Order, error) {
	return write.Show(ctx, s.core, id, show)
}

func show(r *record, _ time.Time) Order { return r.view() }

// FindByHash returns the order that shows a hash. If a cancelled or failed order
// shows it too, that is the one to which it was attached last.
func (s *Service) FindByHash(ctx context.Context, hash string) (Order, error) {
	hash, err := parseHash(paramHash, hash)
	if err != nil {
		return Order{}, err
	}
	return write.Read(ctx, s.core, func(u *write.Unit) (Order, error) {
		r, err := holderOf(u, hash)
		if err != nil {
			return Order{}, err
		}
		if r == nil {
			return Order{}, check.Refuse(onramp.ErrNotFound, paramHash, "is on no order")
		}
		return r.view(), nil
	})
}

// Allowed returns the actions that an order allows now. While its card is being
// created there are none.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return write.Read(ctx, s.core, func(u *write.Unit) ([]Action, error) {
		r, err := write.Load[record](u, id)
		if err != nil {
			return nil, err
		}
		if _, err := s.restrictedPayment(u, r); err != nil { // or a failed read would pass for a refusal
			return nil, err
		}
		return lifecycle.Allowed(func(a Action) error { return s.permit(u, r, a) },
			ActionUpdate, ActionAttachCoupon, ActionAttachTransaction, ActionConfirmPayment,
			ActionConfirmRequirements, ActionCreateCard, ActionActivateCard, ActionCancel, ActionRefund), nil
	})
}

// search adds the order that a hash is on to [onramp.Core.Search]. Payments are
// found by their terms.
func search(u *write.Unit, query string) ([]string, error) {
	hash, err := parseHash(paramHash, query)
	if err != nil {
		return nil, nil //nolint:nilerr // some other kind of query
	}
	holder, err := holderOf(u, hash)
	if holder == nil {
		return nil, err
	}
	return []string{holder.ID}, nil
}

// ListParams selects orders. Each filter is optional.
type ListParams struct {
	CustomerID string
	Status     Status
	Paging     onramp.Paging
}

// List returns a page of orders, newest first.
func (s *Service) List(ctx context.Context, params ListParams) (onramp.Page[Order], error) {
	statuses, err := write.StatusFilter(params.Status, s.machine.Statuses())
	if err != nil {
		return onramp.Page[Order]{}, err
	}
	listing := write.Listing{Prefix: ids.CardOrder, CustomerID: params.CustomerID, Statuses: statuses, Paging: params.Paging}
	return write.List(ctx, s.core, listing, show)
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[Order, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}

package retail

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// Get returns a deposit.
func (s *Service) Get(ctx context.Context, id string) (Deposit, error) {
	return write.Show(ctx, s.core, id, (*record).view)
}

// ListParams selects deposits. Each filter is optional.
type ListParams struct {
	CustomerID string
	Status     Status
	Network    string
	// Reference needs Network. Together they find a payment's deposit, and any
	// other cash that was reported under its reference.
	Reference string
	// ResourceID finds the cash that was reported for a cash-in or a template, or
	// that an operator applied to it: the newest 100 deposits.
	ResourceID string
	Paging     onramp.Paging
}

// List returns a page of deposits, newest first. A list by network alone reads
// past the other networks' deposits, so a page may be short and still have more.
func (s *Service) List(ctx context.Context, params ListParams) (page onramp.Page[Deposit], err error) {
	listing := write.Listing{
		Prefix: ids.Deposit, CustomerID: params.CustomerID, Paging: params.Paging,
		Open: lifecycle.Strings(StatusAuthorized), Expired: string(StatusLapsed),
	}
	if listing.Statuses, err = write.StatusFilter(params.Status, s.machine.Statuses()); err != nil {
		return page, err
	}
	var network Network
	if params.Network != "" || params.Reference != "" {
		if network, err = s.network(params.Network); err != nil {
			return page, err
		}
	}
	switch {
	case params.Reference != "":
		listing.Among, err = s.depositsUnder(ctx, network, params.Reference)
	case params.ResourceID != "":
		listing.Among, err = s.depositsFor(ctx, params.ResourceID)
	}
	if err != nil {
		return page, err
	}
	return write.ListWhere(ctx, s.core, listing, func(r *record, now time.Time) (Deposit, bool) {
		return r.view(now), cmp.Or(network.Name, r.Network) == r.Network && cmp.Or(params.ResourceID, r.Resource.ID) == r.Resource.ID
	})
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[Deposit, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}

func (s *Service) depositsUnder(ctx context.Context, network Network, reference string) ([]string, error) {
	if err := check.Required("reference", reference); err != nil {
		return nil, err
	}
	return write.Read(ctx, s.core, func(u *write.Unit) ([]string, error) {
		claim, err := write.Find[referenceClaim](u, referenceID(network.Name, reference))
		if claim == nil {
			return []string{}, err
		}
		return append(claim.Reuses, claim.DepositID), nil
	})
}

// depositsFor returns the deposits that may be a resource's. Cash that paid it at
// once has its present code, and any other has waited.
func (s *Service) depositsFor(ctx context.Context, resourceID string) ([]string, error) {
	const most = 100
	resource, ok := resourceNamed(resourceID)
	if !ok {
		return nil, check.Invalid("resource", "is not the id of a cash-in or an order template")
	}
	return write.Read(ctx, s.core, func(u *write.Unit) ([]string, error) {
		among := []string{}
		payable, err := s.findPayable(u, resource)
		if payable == nil || err != nil {
			return among, err
		}
		for _, term := range []string{resourceTerm(resource.ID), bare(payable.Offer().Ticket.Code)} {
			deposits, err := s.withTerm(u, term, most)
			if err != nil {
				return nil, err
			}
			for _, r := range deposits {
				among = append(among, r.ID)
			}
		}
		slices.Sort(among)
		return slices.Compact(among), nil
	})
}

package retail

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

// Get returns a deposit.
func (s *Service) Get(ctx context.Context, id string) (Deposit, error) {
	return write.Show(ctx, s.core, id, (*record).view)
}

// Allowed returns the actions that a deposit accepts now. An action that needs the
// override is among them.
func (s *Service) Allowed(ctx context.Context, id string) ([]Action, error) {
	return write.Show(ctx, s.core, id, func(r *record, now time.Time) []Action {
		return lifecycle.Allowed(func(a Action) error { return s.permit(r, r.view(now).Status, a) },
			ActionDeposit, ActionVoid, ActionApply, ActionReturn, ActionApplyTo, ActionFreeze, ActionUnfreeze)
	})
}

// ListParams selects deposits. Each filter is optional.
type ListParams struct {
	CustomerID string
	Status     Status
	Network    string
	// Reference needs Network. Together they find a payment's deposit, and any
	// other cash that was reported under its reference.
	Reference string
	Paging    onramp.Paging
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
	if params.Network == "" && params.Reference == "" {
		return write.List(ctx, s.core, listing, (*record).view)
	}
	network, err := s.network(params.Network)
	if err == nil && params.Reference != "" {
		listing.Among, err = s.depositsUnder(ctx, network, params.Reference)
	}
	if err != nil {
		return page, err
	}
	return write.ListWhere(ctx, s.core, listing, func(r *record, now time.Time) (Deposit, bool) {
		return r.view(now), r.Network == network.Name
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

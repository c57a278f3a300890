package settlement

import (
	"context"
	"iter"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// Get returns a settlement.
func (s *Service) Get(ctx context.Context, id string) (Settlement, error) {
	return write.Show(ctx, s.core, id, show)
}

func show(r *record, _ time.Time) Settlement { return r.view() }

// ListParams selects settlements. Each filter is optional.
type ListParams struct {
	Network string
	Status  Status
	Paging  onramp.Paging
}

// List returns a page of settlements, newest first.
func (s *Service) List(ctx context.Context, params ListParams) (page onramp.Page[Settlement], err error) {
	listing := write.Listing{Prefix: ids.Settlement, Paging: params.Paging}
	if listing.Statuses, err = write.StatusFilter(params.Status, s.machine.Statuses()); err != nil {
		return page, err
	}
	if params.Network != "" && s.tills != nil {
		// A settlement is filed under its network, as other resources are under their customer.
		if listing.CustomerID, err = s.tills.Network(params.Network); err != nil {
			return page, err
		}
	}
	return write.List(ctx, s.core, listing, show)
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[Settlement, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}

// GetBreak returns a break.
func (s *Service) GetBreak(ctx context.Context, id string) (Break, error) {
	return write.Show(ctx, s.core, id, showBreak)
}

func showBreak(b *breakRecord, _ time.Time) Break { return b.view() }

// BreakListParams selects breaks. Each filter is optional. For the breaks that
// are older than some age, set Paging.CreatedBefore.
type BreakListParams struct {
	SettlementID string
	Status       BreakStatus
	Paging       onramp.Paging
}

// ListBreaks returns a page of breaks, newest first. [onramp.Core.Waiting]
// gives the open ones oldest first.
func (s *Service) ListBreaks(ctx context.Context, params BreakListParams) (page onramp.Page[Break], err error) {
	if err := check.Text("settlement", params.SettlementID); err != nil {
		return page, err
	}
	listing := write.Listing{Prefix: ids.Break, CustomerID: params.SettlementID, Paging: params.Paging}
	if listing.Statuses, err = write.StatusFilter(params.Status, s.breakMachine.Statuses()); err != nil {
		return page, err
	}
	return write.List(ctx, s.core, listing, showBreak)
}

// AllBreaks walks every page that ListBreaks would return.
func (s *Service) AllBreaks(ctx context.Context, params BreakListParams) iter.Seq2[Break, error] {
	return write.All(ctx, s.ListBreaks, params, func(p *BreakListParams) *onramp.Paging { return &p.Paging })
}

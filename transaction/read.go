package transaction

import (
	"context"
	"iter"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// Get returns a transaction. Show a customer only its [Transaction.CustomerView].
func (s *Service) Get(ctx context.Context, id string) (Transaction, error) {
	t, err := write.Show(ctx, s.core, id, func(r *record, _ time.Time) Transaction { return r.view() })
	return s.withPause(ctx, t), err
}

// withPause adds what the record does not hold.
func (s *Service) withPause(ctx context.Context, t Transaction) Transaction {
	t.Paused = t.SubStatus == SubStatusFundsPulled && s.sender.Paused(ctx)
	return t
}

// ListParams selects transactions. Each filter is optional.
type ListParams struct {
	CustomerID string
	Status     Status
	SubStatus  SubStatus
	// View applies to the filters as well as to the results, so that a customer
	// cannot find a review by searching for it.
	View   onramp.View
	Paging onramp.Paging
}

// List returns a page of transactions, newest first.
func (s *Service) List(ctx context.Context, params ListParams) (onramp.Page[Transaction], error) {
	states, err := params.states()
	if err != nil {
		return onramp.Page[Transaction]{}, err
	}
	listing := write.Listing{Prefix: ids.Transaction, CustomerID: params.CustomerID, Statuses: states, Paging: params.Paging}
	return write.List(ctx, s.core, listing, func(r *record, _ time.Time) Transaction {
		if params.View == onramp.DeveloperView {
			return s.withPause(ctx, r.view())
		}
		return r.view().CustomerView()
	})
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[Transaction, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}

// states returns the stored states that the filters match in this view.
func (p ListParams) states() ([]string, error) {
	if p.Status == "" && p.SubStatus == "" {
		return nil, nil
	}
	var stored []string
	for _, state := range machine().Statuses() {
		shown := state
		if state == StateUnderReview && p.View != onramp.DeveloperView {
			shown = StateFundsPulled
		}
		switch status, subStatus := shown.Split(); {
		case p.Status != "" && p.Status != status, p.SubStatus != "" && p.SubStatus != subStatus:
		case state == StateFundsPulled:
			stored = append(stored, delivery.Statuses(string(state))...)
		default:
			stored = append(stored, string(state))
		}
	}
	return stored, check.That(len(stored) > 0, "status", "must be processing, completed or failed, or a sub-status of it")
}

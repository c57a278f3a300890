package retail

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// lateAfter is how long after its first message a deposit can be approved and
// still be found by the date of its id.
const lateAfter = 24 * time.Hour

// usage is the guard on a customer's rolling limits: every approval under a limit
// rewrites it, so two at once cannot both fit. What counts is read from the
// deposits themselves, so it never depends on which limits were known when.
type usage struct {
	ID string `json:"id"`
	// Late lists the approvals that the dates of their deposits' ids would not find.
	Late []approval `json:"approvals,omitempty"`
}

type approval struct {
	DepositID string    `json:"depositId"`
	At        time.Time `json:"at"`
}

func (g *usage) Place() kernel.Place { return kernel.Place{Kind: kernel.KindUsage, ID: g.ID} }

func usageOf(u *write.Unit, customerID string) (*usage, error) {
	id := ids.Hash("", customerID) // stored, so it must not change
	guard, err := write.Find[usage](u, id)
	if guard == nil {
		guard = &usage{ID: id}
	}
	return guard, err
}

// approved returns a customer's authorized and applied deposits: at least those
// approved within the span.
func (s *Service) approved(u *write.Unit, customerID string, span time.Duration) ([]*record, error) {
	guard, err := usageOf(u, customerID) // before the deposits that it guards
	if err != nil {
		return nil, err
	}
	since := u.Now.Add(-span)
	floor := ids.Deposit.Floor(since.Add(-lateAfter))
	deposits, err := scan(u, store.Query{Owner: customerID, Statuses: lifecycle.Strings(StatusAuthorized, StatusApplied), After: floor})
	if err != nil {
		return nil, err
	}
	for _, a := range guard.Late {
		if a.DepositID > floor || !a.At.After(since) {
			continue
		}
		r, err := write.Follow[record](u, a.DepositID)
		if err != nil {
			return nil, err
		}
		if r.CustomerID == customerID && !slices.Contains(deposits, r) {
			deposits = append(deposits, r)
		}
	}
	// An authorization that is left out must lapse in the same commit. Otherwise an
	// instance whose clock is behind could still honour it, and so pass the limit.
	for _, r := range deposits {
		if r.runOut(u.Now) {
			if err := s.lapse(u, r); err != nil {
				return nil, err
			}
		}
	}
	return slices.DeleteFunc(deposits, func(r *record) bool { return r.Status != StatusAuthorized && r.Status != StatusApplied }), nil
}

// maxScanned bounds the deposits that one decision reads.
const maxScanned = 10_000

// scan returns every deposit that a query matches. A sum that left one out would
// be wrong, so too many deposits, or an unreadable one, is an error.
func scan(u *write.Unit, query store.Query) ([]*record, error) {
	var all []*record
	for query.Limit = 500; len(all) < maxScanned; {
		rows, last, err := write.ScanAll[record](u, query)
		all = append(all, rows...)
		if query.Before = last; last == "" {
			return all, err
		}
	}
	return nil, check.Unavailable(fmt.Errorf("there are %d or more deposits to add up", maxScanned))
}

func assetName(asset, network string) string { return asset + "/" + network }

func (t till) Authorized(ctx context.Context, asset, network string) (total decimal.Decimal, count int, err error) {
	standing, err := write.Read(ctx, t.core, func(u *write.Unit) ([]*record, error) {
		return scan(u, store.Query{Statuses: lifecycle.Strings(StatusAuthorized)})
	})
	now := t.core.Now()
	for _, r := range standing {
		if !r.runOut(now) && r.Asset == assetName(asset, network) {
			total, count = total.Add(r.Price.Crypto.Decimal), count+1
		}
	}
	return total, count, err
}

package retail

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// usage guards one customer's rolling limits on one network. Every approval
// rewrites it, so two at once cannot both fit under a limit.
type usage struct {
	ID        string     `json:"id"`
	Approvals []approval `json:"approvals,omitempty"`
}

type approval struct {
	DepositID string        `json:"depositId"`
	Amount    onramp.Amount `json:"amount"`
	At        time.Time     `json:"at"`
	// HeldUntil is set while there is only an authorization, and no cash.
	HeldUntil time.Time `json:"heldUntil,omitzero"`
}

func (g *usage) Place() kernel.Place { return kernel.Place{Kind: kernel.KindUsage, ID: g.ID} }

func (a approval) lapsed(now time.Time) bool {
	return !a.HeldUntil.IsZero() && !now.Before(a.HeldUntil)
}

func (a approval) within(limit Limit, now time.Time) bool { return now.Sub(a.At) < limit.Per }

func usageOf(u *write.Unit, network, customerID string) (*usage, error) {
	id := ids.Hash(network, customerID)
	guard, err := write.Find[usage](u, id)
	if guard == nil {
		guard = &usage{ID: id}
	}
	return guard, err
}

func withinLimits(u *write.Unit, network Network, customerID string, amount decimal.Decimal) (bool, error) {
	if len(network.Limits) == 0 {
		return true, nil
	}
	guard, err := usageOf(u, network.Name, customerID)
	if err != nil {
		return false, err
	}
	for _, limit := range network.Limits {
		total := amount
		for _, a := range guard.Approvals {
			if a.within(limit, u.Now) && !a.lapsed(u.Now) {
				total = total.Add(a.Amount.Decimal)
			}
		}
		if total.GreaterThan(limit.Amount) {
			return false, nil
		}
	}
	return true, nil
}

// recount makes the guard agree with a deposit whose status has just changed.
func (s *Service) recount(u *write.Unit, r *record) error {
	network, unknown := s.network(r.Network)
	if unknown != nil || len(network.Limits) == 0 || r.ApprovedAt.IsZero() {
		return nil //nolint:nilerr // a network that was removed has no limits
	}
	guard, err := usageOf(u, r.Network, r.CustomerID)
	if err != nil {
		return err
	}
	guard.Approvals = slices.DeleteFunc(guard.Approvals, func(a approval) bool {
		return a.DepositID == r.ID || !slices.ContainsFunc(network.Limits, func(l Limit) bool { return a.within(l, u.Now) })
	})
	u.Put(guard)
	if r.Status != StatusAuthorized && r.Status != StatusApplied {
		return nil
	}
	guard.Approvals = append(guard.Approvals, approval{DepositID: r.ID, Amount: *r.Amount, At: r.ApprovedAt, HeldUntil: r.Place().Due})
	return s.lapseUncounted(u, guard)
}

// lapseUncounted lapses, in the same commit, the authorizations that an
// approval has left out of its count. Otherwise an instance whose clock is
// behind could still honour one, and so pass the limit.
func (s *Service) lapseUncounted(u *write.Unit, guard *usage) error {
	for _, a := range slices.Clone(guard.Approvals) {
		if !a.lapsed(u.Now) {
			continue
		}
		r, err := write.Follow[record](u, a.DepositID)
		if err == nil && r.Status == StatusAuthorized {
			err = s.lapse(u, r)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

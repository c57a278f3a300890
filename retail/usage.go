package retail

import (
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	// lateAfter is how long after its first message a deposit can be approved and
	// still be found by the date of its id.
	lateAfter = 24 * time.Hour
	// keptForOlderBuilds is the least time that a network's guard lists an approval.
	keptForOlderBuilds = 31 * 24 * time.Hour
)

// usage is a guard on a customer's rolling limits: every approval under a limit
// rewrites it, so two at once cannot both fit. What counts is read from the
// deposits themselves, so it never depends on which limits were known when.
//
// There is a guard for each network with limits, which lists every approval,
// because the previous release counts from that list alone. One more guard covers
// all networks, and lists only the late approvals.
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

// allNetworks names the guard of a customer's own limits. No network has this name.
const allNetworks = ""

func usageOf(u *write.Unit, network, customerID string) (*usage, error) {
	id := ids.Hash(network, customerID)
	guard, err := write.Find[usage](u, id)
	if guard == nil {
		guard = &usage{ID: id}
	}
	return guard, err
}

func (r *record) counts() bool { return r.Status == StatusAuthorized || r.Status == StatusApplied }

// approved returns the customer's guard, and their authorized and applied
// deposits: at least those approved within the span.
func (s *Service) approved(u *write.Unit, network Network, customerID string, span time.Duration) (*usage, []*record, error) {
	// The guards are read before the deposits that they guard.
	guard, err := usageOf(u, allNetworks, customerID)
	if err != nil {
		return nil, nil, err
	}
	onNetwork, err := usageOf(u, network.Name, customerID)
	if err != nil {
		return nil, nil, err
	}
	since := u.Now.Add(-span)
	floor := ids.Deposit.Floor(since.Add(-lateAfter))
	deposits, err := scan(u, store.Query{Owner: customerID, Statuses: lifecycle.Strings(StatusAuthorized, StatusApplied), After: floor})
	if err != nil {
		return nil, nil, err
	}
	for _, a := range slices.Concat(guard.Approvals, onNetwork.Approvals) {
		if a.DepositID > floor || !a.At.After(since) {
			continue
		}
		r, err := write.Follow[record](u, a.DepositID)
		if err != nil {
			return nil, nil, err
		}
		if r.CustomerID == customerID && !slices.Contains(deposits, r) {
			deposits = append(deposits, r)
		}
	}
	// An authorization that is left out must lapse in the same commit. Otherwise an
	// instance whose clock is behind could still honour it, and so pass the limit.
	for _, r := range deposits {
		if write.IsDue(r, u.Now) {
			if err := s.lapse(u, r); err != nil {
				return nil, nil, err
			}
		}
	}
	return guard, slices.DeleteFunc(deposits, func(r *record) bool { return !r.counts() }), nil
}

// recount makes the guards agree with a deposit whose status has just changed.
func (s *Service) recount(u *write.Unit, r *record) error {
	if r.ApprovedAt.IsZero() || r.CustomerID == "" {
		return nil
	}
	if r.ApprovedAt.Sub(r.CreatedAt) >= lateAfter {
		if err := r.listIn(u, allNetworks, time.Time{}); err != nil {
			return err
		}
	}
	network, _ := s.network(r.Network) // one that this process lacks has no limits here
	if len(network.Limits) == 0 {
		return nil
	}
	return r.listIn(u, network.Name, u.Now.Add(-max(longest(network.Limits), keptForOlderBuilds)))
}

// listIn rewrites a guard with the deposit as it now counts, and without the
// approvals from before since.
func (r *record) listIn(u *write.Unit, network string, since time.Time) error {
	guard, err := usageOf(u, network, r.CustomerID)
	if err != nil {
		return err
	}
	guard.Approvals = slices.DeleteFunc(guard.Approvals, func(a approval) bool { return a.DepositID == r.ID || !a.At.After(since) })
	if r.counts() {
		guard.Approvals = append(guard.Approvals, approval{DepositID: r.ID, Amount: *r.Amount, At: r.ApprovedAt, HeldUntil: r.Place().Due})
	}
	u.Put(guard)
	return nil
}

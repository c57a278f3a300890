package retail

import (
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/number"
	"github.com/onramp/onramp/internal/write"
)

// referenceClaim ties a network's payment reference to one deposit, for good.
type referenceClaim struct {
	ID        string `json:"id"`
	DepositID string `json:"depositId"`
	// Reuses are the deposits of other cash reported under the same reference.
	Reuses []string `json:"reuses,omitempty"`
}

func (c *referenceClaim) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindReference, ID: c.ID}
}

// latestReuses bounds Reuses, which a broken till could make any length.
func (c *referenceClaim) latestReuses() []string { return c.Reuses[max(0, len(c.Reuses)-maxFound):] }

func referenceID(network, reference string) string { return ids.Hash(network, reference) }

// depositFor returns the deposit that holds a claim, lapsed if its time has
// come. If none does, it claims a new one, which has no status yet.
func (s *Service) depositFor(u *write.Unit, claimID string, network Network, reference string) (*record, error) {
	claim, err := write.FindRare[referenceClaim](u, claimID)
	if err != nil {
		return nil, err
	}
	if claim == nil {
		r := &record{ID: u.NewID(ids.Deposit), Network: network.Name, Currency: network.Currency, Reference: reference, CreatedAt: u.Now}
		u.Put(&referenceClaim{ID: claimID, DepositID: r.ID})
		return r, nil
	}
	r, err := write.Follow[record](u, claim.DepositID)
	if err != nil {
		return nil, err
	}
	if r.runOut(u.Now) {
		err = s.lapse(u, r)
	}
	return r, err
}

// reuseID is the claim of cash that came under another payment's reference.
func (m message) reuseID(network Network) string {
	return ids.Hash(network.Name, m.Reference, bare(m.Code), number.Format(m.Amount, 2))
}

// reported returns the one deposit that a report of cash belongs to. If the
// reference is another payment's, the cash gets an unapplied deposit of its own.
func (s *Service) reported(u *write.Unit, network Network, m message) (*record, error) {
	first, err := s.depositFor(u, referenceID(network.Name, m.Reference), network, m.Reference)
	if err != nil || !m.contradicts(first) && (!first.Status.cashTaken() || m.amountIs(first.Amount)) {
		return first, err
	}
	r, err := s.depositFor(u, m.reuseID(network), network, m.Reference)
	if err != nil || r.Status != "" {
		return r, err
	}
	claim, err := write.Follow[referenceClaim](u, referenceID(network.Name, m.Reference))
	if err != nil {
		return nil, err
	}
	claim.Reuses = append(claim.Reuses, r.ID)
	u.Put(claim)
	// A void names only the reference, so it may have been meant for this cash.
	r.VoidRefused = first.WasVoided || first.VoidRefused
	if err := m.note(u, r); err != nil {
		return nil, err
	}
	if err := m.disownIfEarlier(u, r); err != nil {
		return nil, err
	}
	return r, s.setAside(u, r, ReasonReferenceReused)
}

package retail

import (
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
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

func referenceID(network, reference string) string { return ids.Hash(network, reference) }

// depositFor returns the deposit that holds a claim, lapsed if its time has
// come. If none does, it claims a new one, which has no status yet.
func (s *Service) depositFor(u *write.Unit, claimID, network, reference string) (*record, error) {
	claim, err := write.FindRare[referenceClaim](u, claimID)
	if err != nil {
		return nil, err
	}
	if claim == nil {
		r := &record{ID: u.NewID(ids.Deposit), Network: network, Reference: reference, CreatedAt: u.Now}
		u.Put(&referenceClaim{ID: claimID, DepositID: r.ID})
		return r, nil
	}
	r, err := write.Follow[record](u, claim.DepositID)
	if err != nil {
		return nil, err
	}
	if write.IsDue(r, u.Now) {
		err = s.lapse(u, r)
	}
	return r, err
}

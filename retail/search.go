package retail

import (
	"cmp"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// maxFound bounds the deposits that one code or one reference leads to.
const maxFound = 20

// Terms keeps a code findable for good once cash was reported for it. Until then
// only its claim knows it.
func (r *record) Terms() []string {
	if !r.status().cashTaken() {
		return nil
	}
	return []string{bare(r.Code)}
}

// find returns the ids that a code or a till's reference leads to, on any network.
func (s *Service) find(u *write.Unit, query string) (found []string, err error) {
	for _, network := range s.networks {
		code, err := write.Find[codeClaim](u, claimID(network.Name, query))
		if err != nil {
			return nil, err
		} else if code != nil {
			found = append(found, code.Resource.ID)
		}
		reference, err := write.Find[referenceClaim](u, referenceID(network.Name, query))
		if err != nil {
			return nil, err
		} else if reference != nil {
			found = append(append(found, reference.DepositID), reference.latestReuses()...)
		}
	}
	deposits, err := s.paidWith(u, query)
	for _, r := range deposits {
		found = append(found, r.ID, r.Resource.ID)
	}
	return found, err
}

// paidWith returns the newest deposits whose cash was reported for a code.
func (s *Service) paidWith(u *write.Unit, code string) ([]*record, error) {
	ctx := u.Context()
	ids, err := kernel.WithTerm(ctx, s.core.Store(ctx), bare(code), store.Query{Limit: maxFound})
	if err != nil {
		return nil, check.Unavailable(err)
	}
	var deposits []*record
	for _, id := range ids {
		r, err := write.Find[record](u, id) // nil if the term is another kind's
		if err != nil && !errors.As(err, new(*kernel.Unreadable)) {
			return nil, err
		} else if r != nil {
			deposits = append(deposits, r)
		}
	}
	return deposits, nil
}

func (t till) Resolve(u *write.Unit, resource onramp.ResourceType, networkName, code string) (string, error) {
	network, err := t.network(networkName)
	if err := cmp.Or(err, check.Required("code", code)); err != nil {
		return "", err
	}
	claim, err := write.Find[codeClaim](u, claimID(network.Name, code))
	if err != nil {
		return "", err
	}
	if claim != nil && claim.Resource.Type == resource {
		return claim.Resource.ID, nil
	}
	deposits, err := t.paidWith(u, code)
	for _, r := range deposits {
		if r.Network == network.Name && r.Resource.Type == resource && !r.Redirected && bare(r.Code) == bare(code) {
			return r.Resource.ID, nil
		}
	}
	return "", cmp.Or(err, check.Refuse(onramp.ErrNotFound, "code", "belongs to no "+string(resource)))
}

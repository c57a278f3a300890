package retail

import (
	"errors"
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// maxFound bounds the deposits that one code or one reference leads to.
const maxFound = 20

// Terms holds what no claim can find. Each term costs a row, so an ordinary
// purchase has only its code, whose claim ends with the quarantine.
func (r *record) Terms() (terms []string) {
	if r.Status.cashTaken() {
		terms = append(terms, bare(r.Code))
	}
	if r.Waited && r.Resource.ID != "" {
		terms = append(terms, resourceTerm(r.Resource.ID))
	}
	if !slices.Contains(plainCases(r.Reference), r.Reference) {
		terms = append(terms, r.Reference)
	}
	return terms
}

// resourceTerm differs from the id, which a search takes to mean the resource itself.
func resourceTerm(id string) string { return "cash for " + id }

// plainCases returns the spellings under which a search tries a reference's claim.
func plainCases(text string) []string { return []string{strings.ToLower(text), strings.ToUpper(text)} }

// find returns the ids that a code or a till's reference leads to, on any network.
func (s *Service) find(u *write.Unit, query string) (found []string, err error) {
	for _, network := range s.networks {
		code, err := write.Find[codeClaim](u, claimID(network.Name, query))
		if err != nil {
			return nil, err
		} else if code != nil {
			found = append(found, code.Resource.ID)
		}
		for _, spelling := range append([]string{query}, plainCases(query)...) {
			reference, err := write.Find[referenceClaim](u, referenceID(network.Name, spelling))
			if err != nil {
				return nil, err
			} else if reference != nil {
				found = append(append(found, reference.DepositID), reference.latestReuses()...)
			}
		}
	}
	deposits, err := s.withTerm(u, bare(query), maxFound)
	for _, r := range deposits {
		if found = append(found, r.ID); strings.EqualFold(bare(r.Code), bare(query)) {
			found = append(found, r.Resource.ID)
		}
	}
	return found, err
}

// withTerm returns the newest deposits that have a term.
func (s *Service) withTerm(u *write.Unit, term string, limit int) ([]*record, error) {
	ctx := u.Context()
	found, err := kernel.WithTerm(ctx, s.core.Store(ctx), term, store.Query{Limit: limit})
	if err != nil {
		return nil, check.Unavailable(err)
	}
	var deposits []*record
	for _, id := range found {
		r, err := write.Find[record](u, id) // nil if the term is another kind's
		if err != nil && !errors.As(err, new(*kernel.Unreadable)) {
			return nil, err
		} else if r != nil {
			deposits = append(deposits, r)
		}
	}
	return deposits, nil
}

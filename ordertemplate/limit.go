package ordertemplate

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// roster guards one customer's limit on one network. Every create rewrites it,
// so two at once cannot both take the last place. Nothing else has to: a
// template never becomes active again, so a stale entry does no harm.
type roster struct {
	ID string `json:"id"`
	// Templates were active at the last create, and are listed oldest first.
	Templates []string `json:"templates"`
}

func (g *roster) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindActiveTemplates, ID: g.ID}
}

// admit gives a new template its place, by evicting as many as it takes.
func (s *Service) admit(u *write.Unit, newcomer *record, limit int) error {
	id := ids.Hash(newcomer.Order.Network, newcomer.Order.CustomerID)
	others, err := s.activeOn(u, id)
	if err != nil {
		return err
	}
	guard, excess := &roster{ID: id}, len(others)+1-limit
	for _, r := range others {
		if excess <= 0 || r.Ticket.Held(u.Now) {
			guard.Templates = append(guard.Templates, r.ID)
			continue
		}
		if err := s.delete(u, r, DeletedByLimit); err != nil {
			return err
		}
		excess--
	}
	if excess > 0 {
		return check.Refuse(onramp.ErrPaymentInProgress, "", "a till is taking payment for the template that this one would replace")
	}
	guard.Templates = append(guard.Templates, newcomer.ID)
	u.Put(guard)
	return nil
}

// activeOn returns a roster's active templates. Those past their deadline are
// expired in the same commit, so that no slower clock still finds them payable.
func (s *Service) activeOn(u *write.Unit, rosterID string) ([]*record, error) {
	guard, err := write.Find[roster](u, rosterID)
	if guard == nil {
		return nil, err
	}
	var records []*record
	for _, id := range guard.Templates {
		r, err := s.current(u, id)
		if err != nil {
			return nil, err
		}
		if r.active() {
			records = append(records, r)
		}
	}
	return records, nil
}

// current loads a template that another record names, expired if its time has come.
func (s *Service) current(u *write.Unit, id string) (*record, error) {
	r, err := write.Follow[record](u, id)
	if err != nil {
		return nil, err
	}
	return r, s.expireIfDue(u, r)
}

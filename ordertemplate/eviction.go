package ordertemplate

import (
	"cmp"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// Evict returns the templates that have to be deleted, oldest first, so that a
// customer has room for one more under a network's limit. The templates are that
// customer's on that network, in any order and any status.
//
// A template that is final or past its expiry takes no room, and is never returned.
// One that a till has reserved takes room and is passed over. If that leaves no room, the
// error is [onramp.ErrPaymentInProgress].
func Evict(templates []Template, limit int, now time.Time) ([]Template, error) {
	mixed := slices.ContainsFunc(templates, func(t Template) bool {
		return t.CustomerID != templates[0].CustomerID || t.RetailNetwork != templates[0].RetailNetwork
	})
	if err := cmp.Or(
		check.That(limit > 0, "limit", "must be at least 1"),
		check.That(!mixed, "templates", "must be those of one customer on one network"),
	); err != nil {
		return nil, err
	}
	return evict(slices.SortedStableFunc(slices.Values(templates), func(a, b Template) int {
		return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.ID, b.ID))
	}), limit, now)
}

func evict(oldestFirst []Template, limit int, now time.Time) ([]Template, error) {
	var free []Template
	excess := 1 - limit
	for _, t := range oldestFirst {
		switch {
		case !t.Status.Active():
		case now.Before(t.HeldUntil):
			excess++
		case now.Before(t.ExpiresAt):
			excess++
			free = append(free, t)
		}
	}
	switch {
	case excess <= 0:
		return nil, nil
	case excess > len(free):
		return nil, check.Refuse(onramp.ErrPaymentInProgress, "", "a till is taking payment for the template that this one would replace")
	}
	return free[:excess], nil
}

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
	// The roster has the order of creation, even where the instances' clocks disagree.
	views := make([]Template, len(others))
	for i, r := range others {
		views[i] = r.view(u.Now)
	}
	evicted, err := evict(views, limit, u.Now)
	if err != nil {
		return err
	}
	guard := &roster{ID: id}
	for _, r := range others {
		if !slices.ContainsFunc(evicted, func(t Template) bool { return t.ID == r.ID }) {
			guard.Templates = append(guard.Templates, r.ID)
		} else if err := s.delete(u, r, DeletedByLimit, onramp.Audit{}); err != nil {
			return err
		}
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
		if r.Status.Active() {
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

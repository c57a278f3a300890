package webhook

import (
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// dispatchAtOnce gives each subscriber that wants a new event a record of its own,
// in the event's commit. In any doubt it leaves the event due for dispatchLater,
// since a payment must not fail for a webhook's sake.
func (s *Service) dispatchAtOnce(u *write.Unit, row write.Row) error {
	event, ok := row.(*kernel.Event)
	if !ok || !u.IsNew(event) || u.Joined() { // a host's snapshot may hold an old roster
		return nil
	}
	r, err := findRoster(u)
	if err != nil || !r.covers(s.subscribers, u.Now) {
		return nil //nolint:nilerr // dispatchLater reports it
	}
	names := r.recipients(event)
	if u.Room()-len(names) < store.MaxWrites/2 { // other hooks need room too
		return nil
	}
	for _, name := range names {
		webhook := newRecord(event, name, u.Now)
		webhook.fresh = event
		u.Put(webhook)
	}
	event.Dispatched = true
	return nil
}

// dispatchLater does the same for an event that was committed without it.
func (s *Service) dispatchLater(u *write.Unit, event *kernel.Event) error {
	r, err := findRoster(u)
	if err != nil {
		return err
	}
	r.renew(s.subscribers, u.Now) // only this copy, in case the declaration has yet to land
	for _, name := range r.recipients(event) {
		redelivered, err := write.FindRare[record](u, recordID(event.ID, name))
		if err != nil {
			return err
		}
		if redelivered == nil {
			u.Put(newRecord(event, name, u.Now))
		}
	}
	event.Dispatched = true
	u.Put(event)
	return nil
}

// recipients names each subscriber that wants the event, once.
func (r *roster) recipients(event *kernel.Event) (names []string) {
	for _, d := range r.Declared {
		if d.wants(onramp.EventName(event.Name)) && !slices.Contains(names, d.Name) {
			names = append(names, d.Name)
		}
	}
	return names
}

package webhook

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

const (
	// maxInOutbox bounds how many events one slow event can hold up, or a crash can repeat.
	maxInOutbox = 8
	// outboxPatience is when no further event is started, so that the last one ends within the lease.
	outboxPatience = kernel.CommitTimeout / 2
)

// outbox is the events of one commit that one subscriber has yet to be offered.
// Success deletes it, and only a failure makes a record.
type outbox struct {
	// ID is the recordID of its first event. All its events' ids have one millisecond.
	ID     string    `json:"id"`
	Events []string  `json:"events"`
	Due    time.Time `json:"due"`

	// fresh has the events themselves, from their commit to the first attempt.
	fresh []*kernel.Event
}

// Portable implements write.Portable.
func (*outbox) Portable() {}

// Place has the subscriber as the status, which costs fewer index entries than an owner.
func (o *outbox) Place() kernel.Place {
	return kernel.Place{Kind: kernel.KindOutbox, ID: o.ID, Status: o.subscriber(), Due: o.Due}
}

func (o *outbox) subscriber() string {
	_, name, _ := strings.Cut(o.ID, separator)
	return name
}

// remove takes an event out, and reports whether it was there.
func (o *outbox) remove(u *write.Unit, eventID string) bool {
	i := slices.Index(o.Events, eventID)
	if i < 0 {
		return false
	}
	if o.Events = slices.Delete(o.Events, i, i+1); len(o.Events) == 0 {
		u.Delete(o)
	} else {
		u.Put(o)
	}
	return true
}

// millisecondOf cuts an id, or a bound on ids, down to the part that tells the time.
func millisecondOf(id string) string { return id[:min(len(id), len(ids.Event)+ids.TimeDigits)] }

// outboxesOf returns the outboxes in which each subscriber gets the events that it wants.
func (r *roster) outboxesOf(events []*kernel.Event, now time.Time) (outboxes []*outbox) {
	for _, event := range events {
		for _, name := range r.recipients(event) {
			i := slices.IndexFunc(outboxes, func(o *outbox) bool {
				return o.subscriber() == name && len(o.Events) < maxInOutbox && millisecondOf(o.ID) == millisecondOf(event.ID)
			})
			if i < 0 {
				room := min(len(events), maxInOutbox)
				i, outboxes = len(outboxes), append(outboxes, &outbox{
					ID: recordID(event.ID, name), Due: now, Events: make([]string, 0, room), fresh: make([]*kernel.Event, 0, room),
				})
			}
			outboxes[i].Events, outboxes[i].fresh = append(outboxes[i].Events, event.ID), append(outboxes[i].fresh, event)
		}
	}
	return outboxes
}

// dispatchAtOnce puts a unit's events in outboxes, in their own commit. In any doubt
// it leaves them due for dispatchLater, since a payment must not fail for a webhook's sake.
func (s *Service) dispatchAtOnce(u *write.Unit, row write.Row) error {
	events := u.Events()
	if len(events) == 0 || row != write.Row(events[len(events)-1]) || u.Joined() { // a host's snapshot may hold an old roster
		return nil
	}
	r, err := s.recentRoster(u)
	if err != nil || r == nil || !r.covers(s.subscribers) {
		return nil //nolint:nilerr // dispatchLater reports it
	}
	events = slices.DeleteFunc(slices.Clone(events), func(event *kernel.Event) bool { return event.Dispatched })
	outboxes := r.outboxesOf(events, u.Now)
	if u.Room()-len(outboxes) < store.MaxWrites/2 { // other hooks need room too
		return nil
	}
	for _, o := range outboxes {
		u.Put(o)
	}
	for _, event := range events {
		event.Dispatched = true
	}
	return nil
}

// dispatchLater does the same for an event that was committed without it.
func (s *Service) dispatchLater(u *write.Unit, event *kernel.Event) error {
	r, err := findRoster(u)
	if err != nil {
		return err
	}
	r.renew(s.subscribers, u.Now) // only this copy, in case the declaration has yet to land
	for _, o := range r.outboxesOf([]*kernel.Event{event}, u.Now) {
		if redelivered, err := write.FindRare[record](u, o.ID); err != nil {
			return err
		} else if redelivered == nil {
			u.Put(o)
		}
	}
	event.Dispatched = true
	u.Put(event)
	return nil
}

// empty offers a subscriber the events of an outbox in order, and records those that fail.
func (s *Service) empty(ctx context.Context, to *subscriber, job *write.Job[*outbox]) error {
	type attempt struct {
		event   *kernel.Event
		failure error
	}
	var attempts []attempt
	var unread error
	began, fresh := time.Now(), job.Row.fresh
	job.Row.fresh = nil
	for _, id := range job.Row.Events {
		event, err := s.eventOf(ctx, id, fresh)
		if unread = errors.Join(unread, err); err != nil {
			continue
		}
		if failure := s.offer(ctx, to, event); failure == nil || ctx.Err() == nil { // a shutdown is not the subscriber's fault
			attempts = append(attempts, attempt{event, failure})
		}
		if ctx.Err() != nil || time.Since(began) > outboxPatience {
			break
		}
	}
	return errors.Join(unread, job.Commit(ctx, "webhook.deliver", func(u *write.Unit, o *outbox) error {
		if unread == nil {
			u.Put(o) // which gives the lease back
		}
		for _, a := range attempts {
			if !o.remove(u, a.event.ID) || a.failure == nil {
				continue
			}
			r := newRecord(a.event, to.Name, u.Now)
			if redelivered, err := write.FindRare[record](u, r.Place().ID); err != nil {
				return err
			} else if redelivered == nil {
				s.recordAttempt(u, r, a.failure)
				u.Put(r)
			}
		}
		return nil
	}))
}

// takeFromOutbox removes an event from a subscriber's outbox, and reports whether it was there.
func takeFromOutbox(u *write.Unit, eventID, subscriber string) (found bool, err error) {
	query := store.Query{Statuses: []string{subscriber}, After: millisecondOf(eventID), Before: millisecondOf(eventID) + "~", Limit: 100}
	for query.Before != "" {
		var outboxes []*outbox
		if outboxes, query.Before, err = write.Scan[outbox](u, query); err != nil {
			return false, err
		}
		if slices.ContainsFunc(outboxes, func(o *outbox) bool { return o.remove(u, eventID) }) {
			return true, nil
		}
	}
	return false, nil
}

// inOutboxes returns an empty record for each of the newest webhooks that q would
// match if they had left their outbox. It returns at least q.Limit if there are as many.
func inOutboxes(u *write.Unit, q store.Query) (waiting []store.Record, err error) {
	query := store.Query{After: millisecondOf(q.After), Before: millisecondOf(q.Before) + "~", Limit: q.Limit}
	if q.Owner != "" {
		query.Statuses = []string{q.Owner}
	}
	for enoughAt := ""; query.Before != "" && query.Before >= enoughAt; {
		var outboxes []*outbox
		if outboxes, query.Before, err = write.Scan[outbox](u, query); err != nil {
			return nil, err
		}
		for _, o := range outboxes {
			for _, eventID := range o.Events {
				if id := recordID(eventID, o.subscriber()); id > q.After && (q.Before == "" || id < q.Before) {
					waiting = append(waiting, store.Record{Key: store.Key{Kind: q.Kind, ID: id}, Owner: o.subscriber(), Due: o.Due})
				}
			}
			if enoughAt == "" && len(waiting) >= q.Limit {
				enoughAt = millisecondOf(o.ID) // the rest of which may hold newer events
			}
		}
	}
	return waiting, nil
}

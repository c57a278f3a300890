package webhook

import (
	"cmp"
	"context"
	"iter"
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
)

// ListParams selects deliveries. Each filter is optional.
type ListParams struct {
	// Subscriber may be one that this process lacks, or that has been removed.
	Subscriber string
	EventID    string
	Status     Status
	// Paging's times are those of the events.
	Paging onramp.Paging
}

// List returns a page of deliveries, those of the newest event first. A delivery
// whose first attempt succeeded is not among them.
func (s *Service) List(ctx context.Context, params ListParams) (onramp.Page[Delivery], error) {
	query, err := params.query()
	if err != nil {
		return onramp.Page[Delivery]{}, err
	}
	return write.Read(ctx, s.core, func(u *write.Unit) (onramp.Page[Delivery], error) {
		return write.Gather(s.core, query,
			func(q store.Query) ([]store.Record, error) { return s.fetch(u, q) },
			func(stored store.Record) (Delivery, bool, error) {
				r := new(record)
				if stored.Version != 0 {
					_, err := kernel.Decode(stored, r)
					return r.view(), true, err
				}
				eventID, _, _ := strings.Cut(stored.ID, separator)
				event, err := write.Follow[kernel.Event](u, eventID)
				if err == nil {
					r = newRecord(event, stored.Owner, stored.Due)
				}
				return r.view(), true, err
			})
	})
}

// fetch merges the records with what still waits in an outbox. It reads the
// outboxes first, so that a webhook which fails in between is not missed.
func (s *Service) fetch(u *write.Unit, q store.Query) (waiting []store.Record, err error) {
	if len(q.Statuses) == 0 || q.Statuses[0] == string(StatusPending) {
		if waiting, err = inOutboxes(u, q); err != nil {
			return nil, err
		}
	}
	records, err := s.core.Store(u.Context()).List(u.Context(), q)
	return write.Merge(q.Limit, records, waiting), err
}

// All walks every page that List would return.
func (s *Service) All(ctx context.Context, params ListParams) iter.Seq2[Delivery, error] {
	return write.All(ctx, s.List, params, func(p *ListParams) *onramp.Paging { return &p.Paging })
}

func (p ListParams) query() (store.Query, error) {
	window, cursor := kernel.Window(p.Paging), p.Paging.Cursor
	window.Cursor = "" // it is a record's id, where the window expects an event's
	query, fault := window.Query(kernel.KindWebhook, ids.Event)
	if fault != nil {
		return query, check.Invalid(fault.Param, "%s", fault.Message)
	}
	statuses, err := write.StatusFilter(p.Status, []Status{StatusPending, StatusDelivered, StatusDead})
	query.Owner, query.Statuses, query.Before = p.Subscriber, statuses, lower(query.Before, cursor)
	if p.EventID != "" {
		query.After, query.Before = max(query.After, p.EventID), lower(query.Before, p.EventID+afterSeparator)
	}
	return query, cmp.Or(err,
		check.That(p.Subscriber == "" || checkName("", p.Subscriber) == nil, "subscriber", "must be the name of a subscriber"),
		check.That(p.EventID == "" || ids.Event.Matches(p.EventID), "eventId", "must be the id of an event"),
		check.That(cursor == "" || isRecordID(cursor), "cursor", "must be the nextCursor of an earlier page of this list"),
	)
}

// lower returns the tighter of two upper bounds, either of which may be unset.
func lower(a, b string) string { return min(cmp.Or(a, b), cmp.Or(b, a)) }

func isRecordID(id string) bool {
	eventID, name, _ := strings.Cut(id, separator)
	return ids.Event.Matches(eventID) && checkName("", name) == nil
}

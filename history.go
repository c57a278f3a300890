package onramp

import (
	"context"
	"errors"
	"slices"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// EventListParams selects events.
type EventListParams struct {
	// ResourceID narrows the list to one resource's history.
	ResourceID string
	// View leaves out, for a customer, the events that are developer-only.
	View   View
	Paging Paging
}

// Events returns a page of events, newest first.
func (c *Core) Events(ctx context.Context, params EventListParams) (Page[Event], error) {
	core, err := c.inside()
	if err != nil {
		return Page[Event]{}, err
	}
	query, fault := kernel.Window(params.Paging).Query(kernel.KindEvent, ids.Event)
	if fault != nil {
		return Page[Event]{}, invalid(fault.Param, fault.Message)
	}
	if query.Owner = params.ResourceID; query.Owner != "" && !isResourceID(query.Owner) {
		return Page[Event]{}, invalid("resource", "must be the id of a cash-in, template, deposit, transaction or card order")
	}
	events, next, err := kernel.Fill(query,
		func(q store.Query) ([]store.Record, error) { return core.Store(ctx).List(ctx, q) },
		params.View.event)
	if err != nil {
		return Page[Event]{}, unavailable(err)
	}
	return Page[Event]{Data: events, HasMore: next != "", NextCursor: next}, nil
}

// Event returns one event. In a customer's view, one that is developer-only is
// not found.
func (c *Core) Event(ctx context.Context, id string, view View) (Event, error) {
	core, err := c.inside()
	if err != nil {
		return Event{}, err
	}
	notFound := &Error{Code: ErrNotFound, Param: "id", Message: "no such event"}
	if !ids.Event.Matches(id) {
		return Event{}, notFound
	}
	record, err := core.Store(ctx).Get(ctx, store.Key{Kind: kernel.KindEvent, ID: id})
	if errors.Is(err, store.ErrNotFound) {
		return Event{}, notFound
	} else if err != nil {
		return Event{}, unavailable(err)
	}
	event, visible, err := view.event(record)
	if err != nil {
		return Event{}, unavailable(err)
	} else if !visible {
		return Event{}, notFound
	}
	return event, nil
}

// event renders a stored event, and reports whether this view may see it.
func (v View) event(record store.Record) (Event, bool, error) {
	var stored kernel.Event
	if _, err := kernel.Decode(record, &stored); err != nil {
		return Event{}, false, err
	}
	event := Event{ID: stored.ID, Name: EventName(stored.Name), CreatedAt: stored.CreatedAt, ResourceID: stored.Resource, Data: stored.Data}
	if v == DeveloperView {
		event.Version, event.Actor, event.Note = stored.Version, stored.Actor, stored.Note
		return event, true, nil
	}
	if stored.CustomerData != nil {
		event.Data = stored.CustomerData
	}
	return event, !event.Name.DeveloperOnly(), nil
}

func isResourceID(id string) bool {
	prefixes := []ids.Prefix{ids.CashIn, ids.Template, ids.Deposit, ids.Transaction, ids.CardOrder}
	return slices.ContainsFunc(prefixes, func(p ids.Prefix) bool { return p.Matches(id) })
}

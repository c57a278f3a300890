package onramp

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"

	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// EventListParams selects events.
type EventListParams struct {
	// ResourceID narrows the list to one resource's history.
	ResourceID string
	// Name and Actor keep only the events with that name, and by that actor.
	// They use no index, so a page may be short: see [Page].
	Name  EventName
	Actor string
	// View leaves out the events that a customer, or support, may not see.
	View   View
	Paging Paging
}

// Events returns a page of events, newest first.
func (c *Core) Events(ctx context.Context, params EventListParams) (Page[Event], error) {
	core, err := c.inside(ctx)
	if err != nil {
		return Page[Event]{}, err
	}
	query, fault := kernel.Window(params.Paging).Query(kernel.KindEvent, ids.Event)
	if fault != nil {
		return Page[Event]{}, invalid(fault.Param, fault.Message)
	}
	if _, ok := kernel.ResourceKind(params.ResourceID); !ok && params.ResourceID != "" {
		return Page[Event]{}, invalid("resource", "must be the id of a resource, such as a cash-in or a transaction")
	}
	if params.Name != "" && !slices.Contains(EventNames(), params.Name) {
		return Page[Event]{}, invalid("event", "must be the name of an event, such as cash_in.created")
	}
	query.Owner = params.ResourceID
	page, err := kernel.Gather(core, query,
		func(q store.Query) ([]store.Record, error) { return core.Store(ctx).List(ctx, q) },
		params.pick)
	if err != nil {
		return Page[Event]{}, unavailable(err)
	}
	return Page[Event](page), nil
}

// AllEvents walks every page that Events would return.
func (c *Core) AllEvents(ctx context.Context, params EventListParams) iter.Seq2[Event, error] {
	return kernel.Walk(params.Paging.Cursor, func(cursor string) (kernel.Page[Event], error) {
		params := params
		params.Paging.Cursor = cursor
		page, err := c.Events(ctx, params)
		return kernel.Page[Event](page), err
	}, unavailable)
}

func (p EventListParams) pick(record store.Record) (Event, bool, error) {
	event, visible, err := p.View.event(record)
	return event, visible && (p.Name == "" || event.Name == p.Name) && (p.Actor == "" || event.Actor == p.Actor), err
}

// Event returns one event. In a customer's view, one that is developer-only is
// not found.
func (c *Core) Event(ctx context.Context, id string, view View) (Event, error) {
	core, err := c.inside(ctx)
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
	event, visible := eventIn(&stored, v)
	return event, visible, nil
}

func eventIn(stored *kernel.Event, v View) (event Event, visible bool) {
	event = Event{ID: stored.ID, Name: EventName(stored.Name), CreatedAt: stored.CreatedAt, ResourceID: stored.Resource, Data: stored.Data}
	reader, rule := v.reader(), audience.OfEvent(stored.Name)
	if reader == audience.Reviewers {
		event.Version = stored.Version // a gap would reveal the events that others do not see
	} else if stored.CustomerData != nil {
		event.Data = stored.CustomerData
	}
	if cmp.Or(rule.Actor, audience.Support).Includes(reader) {
		event.Actor, event.RequestedBy, event.Override = stored.Actor, stored.RequestedBy, stored.Override
	}
	if cmp.Or(rule.Note, audience.Support).Includes(reader) {
		event.Note = stored.Note
	}
	return event, rule.SeenBy.Includes(reader)
}

func (v View) reader() audience.Audience {
	switch v {
	case DeveloperView:
		return audience.Reviewers
	case SupportView:
		return audience.Support
	}
	return audience.Customers
}

// EventNames returns the name of every event.
func EventNames() []EventName {
	var names []EventName
	for _, event := range audience.Events() {
		names = append(names, EventName(event.Name))
	}
	return names
}

// DeveloperOnly reports whether the event is kept from customers.
func (n EventName) DeveloperOnly() bool {
	return !audience.OfEvent(string(n)).SeenBy.Includes(audience.Customers)
}

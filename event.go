package onramp

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"iter"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/store"
)

// Event records one change to a resource. It is committed together with the
// change and never removed. Only [Core.Erase] alters an event.
type Event struct {
	ID        string    `json:"id"`
	Name      EventName `json:"event"`
	CreatedAt time.Time `json:"createdAt"`
	// ResourceID is the id of the resource that changed.
	ResourceID string `json:"resource"`
	// Version counts that resource's events from 1. Events may be delivered in
	// any order; the highest version is the latest. A customer's view has none.
	Version int64 `json:"version,omitempty"`
	// Actor comes from an action's [Audit] or from [WithActor], and Note from the
	// Audit. A customer's view has neither.
	Actor string `json:"actor,omitempty"`
	Note  string `json:"note,omitempty"`
	// RequestedBy is the first of two people, for an action that takes two. Actor
	// is then the second. See [Approval].
	RequestedBy string `json:"requestedBy,omitempty"`
	// Override is set if the operator overrode a safety check.
	Override bool `json:"override,omitempty"`
	// Data is the resource after the change. [EventData] decodes it.
	Data json.RawMessage `json:"data"`
}

// Audit says who takes an action and why. The action's event carries it.
type Audit struct {
	// Actor identifies the person or system, and is required of an operator.
	Actor string
	Note  string
	// Override lets an action go ahead that would be [ErrOverrideRequired]. Set it
	// only after a person has checked what that error says.
	Override bool
}

// WithActor returns a context in which every change is recorded as the actor's,
// such as the signed-in user who updates a template. An [Audit] that names an
// actor takes precedence.
func WithActor(ctx context.Context, actor string) context.Context {
	if ctx == nil {
		return nil // which every call refuses by name
	}
	return kernel.WithActor(ctx, actor)
}

// View says whose eyes a result is for.
type View int

// The views.
const (
	// DeveloperView shows everything. It is the zero value.
	DeveloperView View = iota
	// CustomerView shows no trace of a compliance review, since telling a
	// customer about one can be an offence.
	CustomerView
	// SupportView is for staff who talk to customers. Resources look as they do
	// to a customer, and events keep their actors except where one would reveal
	// a review.
	SupportView
)

// ResourceType names a kind of resource.
type ResourceType string

// The types of resource.
const (
	ResourceCashIn        ResourceType = "cash_in"
	ResourceOrderTemplate ResourceType = "order_template"
	ResourceTransaction   ResourceType = "transaction"
	ResourceDeposit       ResourceType = "deposit"
	ResourceCardOrder     ResourceType = "card_order"
	ResourceCardPayment   ResourceType = "card_payment"
	ResourcePause         ResourceType = "pause"
	ResourcePayout        ResourceType = "payout"
	ResourceFeeAccount    ResourceType = "fee_account"
	ResourceApproval      ResourceType = "approval"
	ResourceErasure       ResourceType = "erasure"
	ResourceDamage        ResourceType = "damage"
	ResourceWallet        ResourceType = "wallet"
	ResourceSettlement    ResourceType = "settlement"
	ResourceBreak         ResourceType = "break"
	ResourceLedger        ResourceType = "ledger"
	ResourceLedgerEntry   ResourceType = "ledger_entry"
)

// Resource is a type that events carry, such as cashin.CashIn.
type Resource interface {
	ResourceType() ResourceType
}

// EventData returns the resource that an event carries, or an error if the
// event is about another type of resource than T.
func EventData[T Resource](event Event) (T, error) {
	var (
		resource *T // stays nil for a JSON null
		zero     T
	)
	if err := json.Unmarshal(event.Data, &resource); err != nil || resource == nil {
		return zero, &Error{Code: ErrInvalidArgument, Param: "data", Message: "is not the resource that was asked for", Err: err}
	}
	if want := (*resource).ResourceType(); event.Name.ResourceType() != want {
		return zero, invalid("event", "is not about a resource of type "+string(want))
	}
	return *resource, nil
}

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

package onramp

import (
	"encoding/json"
	"time"
)

// Event records one change to a resource. It is committed together with the
// change, and never altered or removed.
type Event struct {
	ID        string    `json:"id"`
	Name      EventName `json:"event"`
	CreatedAt time.Time `json:"createdAt"`
	// ResourceID is the id of the resource that changed.
	ResourceID string `json:"resource"`
	// Version counts that resource's events from 1. Events may be delivered in
	// any order; the highest version is the latest. A customer's view has none.
	Version int64 `json:"version,omitempty"`
	// Actor and Note come from the [Audit] of an operator's action. A
	// customer's view has neither.
	Actor string `json:"actor,omitempty"`
	Note  string `json:"note,omitempty"`
	// Data is the resource after the change. [EventData] decodes it.
	Data json.RawMessage `json:"data"`
}

// Audit says who takes an action and why. The action's event carries it.
type Audit struct {
	// Actor identifies the person or system, and is required of an operator.
	Actor string
	Note  string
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

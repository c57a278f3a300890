package onramp

import (
	"context"
	"encoding/json"
	"time"

	"github.com/onramp/onramp/internal/kernel"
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

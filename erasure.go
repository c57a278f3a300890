package onramp

import (
	"context"
	"encoding/json"
	"time"

	"github.com/onramp/onramp/internal/null"
)

// EraseParams says who erases a customer's personal data, and how much of it.
type EraseParams struct {
	// Audit needs an actor. Its note is on [EventErasureStarted]. The note might
	// name the customer, so it is removed 30 days after the erasure has finished,
	// or at once by another erasure of the same customer.
	Audit Audit
	// ComplianceNotes also erases the notes on reviews and freezes. They are
	// compliance records, and stay by default.
	ComplianceNotes bool
}

// Erasure is the record of erasing one customer's personal data.
type Erasure struct {
	ID              string    `json:"id"`
	CustomerID      string    `json:"customerId"`
	ComplianceNotes bool      `json:"complianceNotes"`
	StartedAt       time.Time `json:"startedAt"`
	// FinishedAt is zero while the worker has yet to finish.
	FinishedAt time.Time `json:"finishedAt"`
}

// ResourceType returns [ResourceErasure].
func (Erasure) ResourceType() ResourceType { return ResourceErasure }

// MarshalJSON writes finishedAt as null until it is set.
func (e Erasure) MarshalJSON() ([]byte, error) {
	type plain Erasure
	return json.Marshal(struct {
		plain
		FinishedAt *time.Time `json:"finishedAt"`
	}{plain(e), null.IfZero(e.FinishedAt)})
}

// Erase removes a customer's names, addresses and metadata, and operators' notes
// about them, from their resources and from every event. Amounts, ids,
// destinations, references and hashes stay, because the books and the protection
// against paying twice need them.
//
// It returns [ErrNotFound] for an id that neither the store nor [Customers] knows,
// and [ErrErasureRefused] while anything of the customer's is open, owed
// or frozen. Otherwise it records the erasure, and the worker carries it out and
// emits [EventErasureFinished]. It may be repeated.
func (c *Core) Erase(ctx context.Context, customerID string, params EraseParams) (Erasure, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return Erasure{}, err
	}
	return office.Erase(ctx, customerID, params)
}

// ErasureStatus says whether a customer can be erased, and whether they have been.
type ErasureStatus struct {
	// Obstacles has the first ten things that would refuse an erasure now.
	Obstacles []Obstacle `json:"obstacles"`
	// Latest is the customer's latest erasure, or nil.
	Latest *Erasure `json:"latest"`
}

// Obstacle is a resource that is still open, owed or frozen.
type Obstacle struct {
	Type ResourceType `json:"type"`
	ID   string       `json:"id"`
	// Reason is a few words of English, such as "is awaiting its refund".
	Reason string `json:"reason"`
}

// ErasureStatus returns what [Core.Erase] would meet. It changes nothing.
func (c *Core) ErasureStatus(ctx context.Context, customerID string) (ErasureStatus, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return ErasureStatus{}, err
	}
	return office.ErasureStatus(ctx, customerID)
}

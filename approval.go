package onramp

import (
	"context"
	"encoding/json"
	"time"
)

// Approval is one person's request for an action that takes two, such as applying
// a very large deposit. The first call records the request and returns
// [ErrApprovalRequired]. The same call by another actor within a day carries the
// action out. A call on other terms, such as for another address, is a new request.
// Pending requests wait in [QueueApprovals].
type Approval struct {
	ID     string         `json:"id"`
	Status ApprovalStatus `json:"status"`
	// Action is the call to repeat, such as "retail.Apply".
	Action string `json:"action"`
	// ResourceID is what the action is on. It is empty if the action creates something.
	ResourceID string `json:"resource,omitempty"`
	// Amount of Asset is the money at stake. Asset may be a currency, such as "usd".
	Amount Amount `json:"amount"`
	Asset  string `json:"asset"`
	// Terms holds all else that the second call must agree on, such as the customer
	// and the address.
	Terms map[string]string `json:"terms,omitempty"`

	RequestedBy string    `json:"requestedBy"`
	RequestedAt time.Time `json:"requestedAt"`
	ExpiresAt   time.Time `json:"expiresAt"`
	// DecidedBy is the actor who granted or declined the request.
	DecidedBy string `json:"decidedBy,omitempty"`
}

// ApprovalStatus says what became of a request for a second person.
type ApprovalStatus string

// The statuses of an approval. Any but the first can be requested again.
const (
	ApprovalPending  ApprovalStatus = "pending"
	ApprovalGranted  ApprovalStatus = "granted"
	ApprovalDeclined ApprovalStatus = "declined"
	ApprovalLapsed   ApprovalStatus = "lapsed"
)

// ResourceType returns [ResourceApproval].
func (Approval) ResourceType() ResourceType { return ResourceApproval }

// MarshalJSON writes the fields by their tags.
func (a Approval) MarshalJSON() ([]byte, error) {
	type plain Approval
	return json.Marshal(plain(a))
}

// Approval returns one request for a second person.
func (c *Core) Approval(ctx context.Context, id string) (Approval, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return Approval{}, err
	}
	return office.Approval(ctx, id)
}

// DeclineApproval ends a pending request, and nothing is carried out. Whoever made
// the request may decline it too.
func (c *Core) DeclineApproval(ctx context.Context, id string, audit Audit) (Approval, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return Approval{}, err
	}
	return office.DeclineApproval(ctx, id, audit)
}

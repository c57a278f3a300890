package retail

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// record is a deposit as stored.
type record struct {
	ID string `json:"id"`
	// Status is empty while Undecided is set; status returns the two as one. The
	// previous release gives a till a final error for a status that it does not
	// know, but a retryable one for a record that it cannot rewrite.
	Status    Status `json:"status"`
	Undecided bool   `json:"undecided,omitempty"`

	Reason     Reason         `json:"reason,omitempty"`
	Network    string         `json:"network"`
	Reference  string         `json:"reference"`
	Code       string         `json:"code,omitempty"`
	Amount     *onramp.Amount `json:"amount,omitempty"`
	LocationID string         `json:"locationId,omitempty"`
	TakenAt    time.Time      `json:"takenAt,omitzero"`

	CustomerID string        `json:"customerId,omitempty"`
	Resource   port.Resource `json:"resource,omitzero"`
	// Redirected means that an operator chose Resource, so Code is not its code.
	Redirected    bool   `json:"redirected,omitempty"`
	TransactionID string `json:"transactionId,omitempty"`

	// Asked is the amount of the Authorize message, if there was one.
	Asked *onramp.Amount `json:"asked,omitempty"`
	// Price and HeldUntil are what an authorization promised.
	Price     *purchase.Price `json:"price,omitempty"`
	HeldUntil time.Time       `json:"heldUntil,omitzero"`
	// Asset is what that price buys, as "usdc/polygon". Older builds leave it out.
	Asset string `json:"asset,omitempty"`
	// ApprovedAt is when it began to count towards the rolling limits.
	ApprovedAt time.Time `json:"approvedAt,omitzero"`

	WasVoided   bool `json:"wasVoided,omitempty"`
	VoidRefused bool `json:"voidRefused,omitempty"`
	// VoidedPurchase is set from a void that came too late until an operator resolves it.
	VoidedPurchase bool             `json:"voidedPurchase,omitempty"`
	Contradicted   bool             `json:"contradicted,omitempty"`
	Freeze         lifecycle.Freeze `json:"freeze,omitempty"`

	// The books date their postings from these. Older builds drop them, so without
	// ReceivedAt only the deposit's events tell the whole story.
	ReceivedAt time.Time `json:"receivedAt,omitzero"`
	// Waited means that some commit left the cash on record with no purchase.
	Waited        bool      `json:"waited,omitempty"`
	StartedAt     time.Time `json:"startedAt,omitzero"`
	StartedByHost bool      `json:"startedByHost,omitempty"`
	ReturnedAt    time.Time `json:"returnedAt,omitzero"`

	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

func (r *record) status() Status {
	if r.Undecided {
		return StatusReceived
	}
	return r.Status
}

func (r *record) setStatus(status Status) {
	if r.Status, r.Undecided = status, status == StatusReceived; r.Undecided {
		r.Status = ""
	}
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindDeposit, ID: r.ID, Owner: r.CustomerID, Status: string(r.status())}
	if r.Status == StatusAuthorized {
		place.Due = r.HeldUntil
	}
	return place
}

// Format keeps away the builds that would void received cash, or pay out cash
// that is frozen or in doubt.
func (r *record) Format() int {
	if r.Undecided || r.Contradicted || len(r.Freeze) > 0 {
		return 2
	}
	return kernel.FirstFormat
}

func (r *record) Queues() []onramp.Queue {
	if r.Contradicted && r.Status == StatusUnapplied {
		return append(r.Freeze.Queues(), onramp.QueueContradictions)
	}
	return r.Freeze.Queues()
}

// view shows the deposit at a moment: lapsed if its hold has run out, whether
// or not that has been stored.
func (r *record) view(now time.Time) Deposit {
	d := Deposit{
		ID: r.ID, Status: r.status(), Reason: r.Reason, Network: r.Network, Reference: r.Reference,
		Code: r.Code, Amount: r.Amount, LocationID: r.LocationID, TakenAt: r.TakenAt, ReceivedAt: r.receivedAt(),
		CustomerID: r.CustomerID, ResourceID: r.Resource.ID, TransactionID: r.TransactionID,
		VoidRefused: r.VoidRefused, Frozen: r.Freeze.On(), Contradicted: r.Contradicted,
		CreatedAt: r.CreatedAt, UpdatedAt: r.UpdatedAt,
	}
	if write.IsDue(r, now) {
		d.Status = StatusLapsed
	}
	if d.Status == StatusLapsed {
		d.UpdatedAt = r.HeldUntil
	}
	return d
}

// receivedAt also answers for an older build's record, where its other times prove it.
func (r *record) receivedAt() time.Time {
	switch {
	case !r.ReceivedAt.IsZero() || !r.status().cashTaken():
		return r.ReceivedAt
	case r.Asked == nil && !r.WasVoided: // the cash was the first message
		return r.CreatedAt
	case r.Status == StatusApplied && r.ApprovedAt.Equal(r.CreatedAt),
		r.Status == StatusUnapplied && r.Reason != ReasonInitiationRejected: // or the last change
		return r.UpdatedAt
	}
	return time.Time{}
}

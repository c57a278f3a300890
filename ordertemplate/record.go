package ordertemplate

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// record is a template as stored. Its amount is the gross of its price.
type record struct {
	ID            string          `json:"id"`
	Status        Status          `json:"status"`
	Sealed        bool            `json:"sealed,omitempty"`
	Order         purchase.Order  `json:"order"`
	Price         purchase.Price  `json:"price"`
	Ticket        purchase.Ticket `json:"ticket"`
	RefreshedFrom string          `json:"refreshedFrom,omitempty"`
	DeletedReason DeletedReason   `json:"deletedReason,omitempty"`

	// NeedsInitiator keeps a process without one from starting the purchase itself.
	NeedsInitiator bool        `json:"needsInitiator,omitempty"`
	DepositID      string      `json:"depositId,omitempty"`
	Retry          write.Retry `json:"retry,omitzero"`
	Delayed        bool        `json:"delayed,omitempty"`
	TransactionID  string      `json:"transactionId,omitempty"`
	RejectedReason string      `json:"rejectedReason,omitempty"`
	// Outcome is the initiator's first answer.
	Outcome       Outcome                  `json:"outcome,omitempty"`
	Contradiction *lifecycle.Contradiction `json:"contradiction,omitempty"`

	CreatedAt time.Time `json:"createdAt"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindTemplate, ID: r.ID, Owner: r.Order.CustomerID, Status: string(r.Status)}
	switch {
	case r.Status.Active():
		place.Due = r.Ticket.NotBeforeRelease(r.Ticket.ExpiresAt)
	case r.Status == StatusConsumed:
		place.Due = r.Retry.At
	}
	return place
}

func (r *record) resource() port.Resource {
	return port.Resource{Type: onramp.ResourceOrderTemplate, ID: r.ID}
}

func (r *record) paid() bool { return r.DepositID != "" }

// statusAt is expired from the moment that is due, whether or not it is stored.
func (r *record) statusAt(now time.Time) Status {
	if r.Status.Active() && write.IsDue(r, now) {
		return StatusExpired
	}
	return r.Status
}

func (r *record) view(now time.Time) Template {
	t := Template{
		ID:              r.ID,
		Status:          r.statusAt(now),
		Sealed:          r.Sealed,
		CustomerID:      r.Order.CustomerID,
		RetailNetwork:   r.Order.Network,
		Barcode:         r.Ticket.Code,
		Source:          r.Price.Source(r.Price.Gross, true),
		Destination:     r.Price.Destination(r.Order.Destination, r.paid()),
		SponsorGas:      r.Order.SponsorGas,
		SponsorGasCost:  r.Price.SponsorGasCost,
		Rates:           r.Price.Rates(r.Order.Destination),
		StoreFee:        r.Ticket.StoreFee,
		TotalToBring:    r.Ticket.TotalToBring(r.Price),
		DeveloperFees:   r.Order.DeveloperRules(),
		OMSFeeSchedule:  r.Order.OMSFeeSchedule(),
		RefreshedFromID: r.RefreshedFrom,
		DeletedReason:   r.DeletedReason,
		RejectedReason:  r.RejectedReason,
		TransactionID:   r.TransactionID,
		Metadata:        r.Order.ShownMetadata(),
		CreatedAt:       r.CreatedAt,
		ExpiresAt:       r.Ticket.ExpiresAt,
	}
	if r.Ticket.Held(now) {
		t.HeldUntil = r.Ticket.Hold.Until
	}
	if c := r.Contradiction; c != nil {
		t.Contradiction = &Contradiction{Outcome: Outcome(c.Outcome), TransactionID: c.Reference, At: c.At}
	}
	return t
}

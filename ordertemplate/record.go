package ordertemplate

import (
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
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
	// Outcome is the initiator's first answer. Older builds leave it out.
	Outcome       Outcome        `json:"outcome,omitempty"`
	Contradiction *contradiction `json:"contradiction,omitempty"`

	CreatedAt time.Time `json:"createdAt"`
}

type contradiction struct {
	Outcome       Outcome   `json:"outcome"`
	TransactionID string    `json:"transactionId,omitempty"`
	At            time.Time `json:"at"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindTemplate, ID: r.ID, Owner: r.Order.CustomerID, Status: string(r.Status)}
	switch {
	case r.active():
		place.Due = r.Ticket.NotBeforeRelease(r.Ticket.ExpiresAt)
	case r.Status == StatusConsumed:
		place.Due = r.Retry.At
	}
	return place
}

func (r *record) resource() port.Resource {
	return port.Resource{Type: onramp.ResourceOrderTemplate, ID: r.ID}
}

func (r *record) active() bool { return slices.Contains(active(), r.Status) }

func (r *record) paid() bool { return r.DepositID != "" }

// statusAt is expired from the moment that is due, whether or not it is stored.
func (r *record) statusAt(now time.Time) Status {
	if r.active() && write.IsDue(r, now) {
		return StatusExpired
	}
	return r.Status
}

func (r *record) view(now time.Time) Template {
	return Template{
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
		Contradiction:   (*Contradiction)(r.Contradiction),
		Metadata:        r.Order.ShownMetadata(),
		CreatedAt:       r.CreatedAt,
		ExpiresAt:       r.Ticket.ExpiresAt,
	}
}

// move takes a template to its next status, with its event. Every move ends any hold.
func (s *Service) move(u *write.Unit, r *record, action Action, event onramp.EventName) error {
	if err := s.machine.Apply(r.ID, &r.Status, action); err != nil {
		return err
	}
	r.Ticket.Hold = purchase.Hold{}
	u.Emit(r, write.Change{Name: event, Data: r.view(u.Now)})
	return nil
}

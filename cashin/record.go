package cashin

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// record is a cash-in as stored.
type record struct {
	ID        string          `json:"id"`
	Status    Status          `json:"status"`
	Order     purchase.Order  `json:"order"`
	Indicated onramp.Amount   `json:"indicated"`
	Price     purchase.Price  `json:"price"`
	Location  storedLocation  `json:"location"`
	Ticket    purchase.Ticket `json:"ticket"`
	// ClosesAt is the code's expiry plus the network's refresh window.
	ClosesAt      time.Time `json:"closesAt"`
	TransactionID string    `json:"transactionId,omitempty"`
	CreatedAt     time.Time `json:"createdAt"`
	CompletedAt   time.Time `json:"completedAt,omitzero"`
	CancelledAt   time.Time `json:"cancelledAt,omitzero"`
}

type storedLocation struct {
	ID        string `json:"id"`
	Reference string `json:"reference"`
	Name      string `json:"name,omitempty"`
	Address   string `json:"address,omitempty"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindCashIn, ID: r.ID, Owner: r.Order.CustomerID, Status: string(r.Status)}
	if r.Status == StatusPending {
		place.Due = r.Ticket.NotBeforeRelease(r.ClosesAt)
	}
	return place
}

func (r *record) resource() port.Resource {
	return port.Resource{Type: onramp.ResourceCashIn, ID: r.ID}
}

// statusAt is expired from the moment that is due, whether or not it is stored.
func (r *record) statusAt(now time.Time) Status {
	if write.IsDue(r, now) {
		return StatusExpired
	}
	return r.Status
}

func (r *record) view(now time.Time) CashIn {
	paid := r.Status == StatusCompleted
	return CashIn{
		ID:             r.ID,
		Status:         r.statusAt(now),
		CustomerID:     r.Order.CustomerID,
		RetailNetwork:  r.Order.Network,
		Source:         r.Price.Source(r.Indicated, paid),
		Destination:    r.Price.Destination(r.Order.Destination, paid),
		SponsorGas:     r.Order.SponsorGas,
		SponsorGasCost: r.Price.SponsorGasCost,
		Rates:          r.Price.Rates(r.Order.Destination),
		Location:       Location{ID: r.Location.ID, Reference: r.Location.Reference},
		Instructions: Instructions{
			Code: r.Ticket.Code, ExpiresAt: r.Ticket.ExpiresAt,
			LocationName: r.Location.Name, LocationAddress: r.Location.Address,
		},
		StoreFee:       r.Ticket.StoreFee,
		TotalToBring:   r.Ticket.TotalToBring(r.Price),
		DeveloperFees:  r.Order.DeveloperRules(),
		OMSFeeSchedule: r.Order.OMSFeeSchedule(),
		TransactionID:  r.TransactionID,
		CreatedAt:      r.CreatedAt,
		CompletedAt:    r.CompletedAt,
		CancelledAt:    r.CancelledAt,
		Metadata:       r.Order.ShownMetadata(),
	}
}

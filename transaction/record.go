package transaction

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
)

// record is a transaction as stored.
type record struct {
	ID        string         `json:"id"`
	State     state          `json:"state"`
	Order     purchase.Order `json:"order"`
	Price     purchase.Price `json:"price"`
	Origin    port.Resource  `json:"origin"`
	DepositID string         `json:"depositId"`

	// Cleared is committed before the first delivery is tried. From then on the
	// transaction cannot be held, and so cannot be rejected and refunded.
	Cleared          bool        `json:"cleared,omitempty"`
	Retry            write.Retry `json:"retry,omitzero"`
	Delayed          bool        `json:"delayed,omitempty"`
	EstimatedArrival time.Time   `json:"estimatedArrival,omitzero"`
	Reference        string      `json:"reference,omitempty"`
	TxHash           string      `json:"txHash,omitempty"`
	FailureCode      FailureCode `json:"failureCode,omitempty"`
	FailureMessage   string      `json:"failureMessage,omitempty"`

	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
	// SettledAt is when it completed or failed.
	SettledAt  time.Time `json:"settledAt,omitzero"`
	RefundedAt time.Time `json:"refundedAt,omitzero"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindTransaction, ID: r.ID, Owner: r.Order.CustomerID, Status: string(r.State)}
	if r.State == fundsPulled {
		place.Due = r.Retry.At
	}
	return place
}

func (r *record) view() Transaction {
	t := Transaction{
		ID:                r.ID,
		CustomerID:        r.Order.CustomerID,
		DepositID:         r.DepositID,
		Source:            Source{Asset: pricing.Currency, Network: purchase.CashNetwork, Leg: r.Price.CashLeg()},
		Destination:       Destination{Destination: r.Order.Destination.Shown(), Leg: r.Price.CryptoLeg(), TxHash: r.TxHash},
		SponsorGas:        r.Order.SponsorGas,
		SponsorGasCost:    r.Price.SponsorGasCost,
		Rates:             r.Price.Rates(r.Order.Destination),
		EstimatedArrival:  r.EstimatedArrival,
		DeliveryReference: r.Reference,
		Metadata:          r.Order.ShownMetadata(),
		CreatedAt:         r.CreatedAt,
		UpdatedAt:         r.UpdatedAt,
	}
	t.Status, t.SubStatus = r.State.split()
	if r.Origin.Type == onramp.ResourceCashIn {
		t.CashInID = r.Origin.ID
	} else {
		t.OrderTemplateID = r.Origin.ID
	}
	if t.Status == StatusFailed {
		t.Failure = &Failure{Code: r.FailureCode, Message: r.FailureMessage}
	}
	return t
}

func (r *record) emit(u *write.Unit, name onramp.EventName, audit onramp.Audit) Transaction {
	r.UpdatedAt = u.Now
	view := r.view()
	change := write.Change{Name: name, Audit: audit, Data: view}
	// In every other event that a customer gets, the two views are the same.
	if !name.DeveloperOnly() && (view.Failure != nil || view.DeliveryReference != "") {
		change.CustomerData = view.CustomerView()
	}
	u.Emit(r, change)
	return view
}

// settle notes that the transaction has completed or failed.
func (r *record) settle(now time.Time) {
	r.SettledAt, r.Retry, r.EstimatedArrival = now, write.Retry{}, time.Time{}
}

// clear lets delivery begin.
func (r *record) clear(now time.Time) {
	r.Cleared, r.Retry = true, write.Retry{At: now}
}

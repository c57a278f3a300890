package retail

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// record is a deposit as stored.
type record struct {
	ID         string         `json:"id"`
	Status     Status         `json:"status"`
	Reason     Reason         `json:"reason,omitempty"`
	Network    string         `json:"network"`
	Reference  string         `json:"reference"`
	Code       string         `json:"code,omitempty"`
	Amount     *onramp.Amount `json:"amount,omitempty"`
	LocationID string         `json:"locationId,omitempty"`
	TakenAt    time.Time      `json:"takenAt,omitzero"`

	CustomerID    string        `json:"customerId,omitempty"`
	Resource      port.Resource `json:"resource,omitzero"`
	TransactionID string        `json:"transactionId,omitempty"`

	// Asked is the amount of the Authorize message, if there was one.
	Asked *onramp.Amount `json:"asked,omitempty"`
	// Price and HeldUntil are what an authorization promised.
	Price     *purchase.Price `json:"price,omitempty"`
	HeldUntil time.Time       `json:"heldUntil,omitzero"`
	// Asset is what that price buys, as "usdc/polygon". Older builds leave it out.
	Asset string `json:"asset,omitempty"`
	// ApprovedAt is when it began to count towards the rolling limits.
	ApprovedAt  time.Time `json:"approvedAt,omitzero"`
	WasVoided   bool      `json:"wasVoided,omitempty"`
	VoidRefused bool      `json:"voidRefused,omitempty"`

	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindDeposit, ID: r.ID, Owner: r.CustomerID, Status: string(r.Status)}
	if r.Status == StatusAuthorized {
		place.Due = r.HeldUntil
	}
	return place
}

// view shows the deposit at a moment: lapsed if its hold has run out, whether
// or not that has been stored.
func (r *record) view(now time.Time) Deposit {
	d := Deposit{
		ID: r.ID, Status: r.Status, Reason: r.Reason, Network: r.Network, Reference: r.Reference,
		Code: r.Code, Amount: r.Amount, LocationID: r.LocationID, TakenAt: r.TakenAt,
		CustomerID: r.CustomerID, ResourceID: r.Resource.ID, TransactionID: r.TransactionID,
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

func (r *record) emit(u *write.Unit, name onramp.EventName, audit onramp.Audit) {
	r.UpdatedAt = u.Now
	u.Emit(r, write.Change{Name: name, Audit: audit, Data: r.view(u.Now)})
}

// move takes a deposit to its next status, with its event and its place in the
// customer's rolling limits.
func (s *Service) move(u *write.Unit, r *record, action Action, reason Reason, audit onramp.Audit) error {
	if err := s.machine.Apply(r.ID, &r.Status, action); err != nil {
		return err
	}
	r.Reason = reason
	r.emit(u, onramp.EventName("deposit."+r.Status), audit)
	return s.recount(u, r)
}

// lapse ends an authorization. The hold on the resource has run out by itself.
func (s *Service) lapse(u *write.Unit, r *record) error {
	return s.move(u, r, actionLapse, "", onramp.Audit{})
}

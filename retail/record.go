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
	ID         string          `json:"id"`
	Status     Status          `json:"status"`
	Reason     Reason          `json:"reason,omitempty"`
	Network    string          `json:"network"`
	Reference  string          `json:"reference"`
	Code       string          `json:"code,omitempty"`
	Amount     *onramp.Amount  `json:"amount,omitempty"`
	Currency   onramp.Currency `json:"currency,omitzero"`
	LocationID string          `json:"locationId,omitempty"`
	TakenAt    time.Time       `json:"takenAt,omitzero"`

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
	// Asset is what that price buys, as "usdc/polygon".
	Asset string `json:"asset,omitempty"`
	// ApprovedAt is when it began to count towards the rolling limits.
	ApprovedAt time.Time `json:"approvedAt,omitzero"`
	// Retry is when the worker next tries to judge received cash.
	Retry write.Retry `json:"retry,omitzero"`

	// WasVoided is a void before the cash. The other flags are as in [Deposit].
	WasVoided      bool                     `json:"wasVoided,omitempty"`
	VoidRefused    bool                     `json:"voidRefused,omitempty"`
	Reversed       bool                     `json:"reversed,omitempty"`
	VoidedPurchase bool                     `json:"voidedPurchase,omitempty"`
	Return         *pendingReturn           `json:"return,omitempty"`
	Contradiction  *lifecycle.Contradiction `json:"contradiction,omitempty"`
	Freeze         lifecycle.Freeze         `json:"freeze,omitempty"`

	// The books date their postings from these.
	ReceivedAt time.Time `json:"receivedAt,omitzero"`
	// Waited means that some commit left the cash on record with no purchase.
	Waited        bool      `json:"waited,omitempty"`
	StartedAt     time.Time `json:"startedAt,omitzero"`
	StartedByHost bool      `json:"startedByHost,omitempty"`
	ReturnedAt    time.Time `json:"returnedAt,omitzero"`

	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindDeposit, ID: r.ID, Owner: r.CustomerID, Status: string(r.Status)}
	switch r.Status {
	case StatusAuthorized:
		place.Due = r.HeldUntil
	case StatusReceived:
		place.Due = r.Retry.At
	}
	return place
}

func (r *record) Queues() []onramp.Queue {
	queues := r.Freeze.Queues()
	if r.Contradiction != nil && r.Status == StatusUnapplied {
		queues = append(queues, onramp.QueueContradictions)
	}
	if r.VoidedPurchase {
		queues = append(queues, onramp.QueueVoidedPurchases)
	}
	return queues
}

func (r *record) Frozen() bool { return r.Freeze.On() }

// runOut reports whether the deposit is an authorization whose time has passed.
func (r *record) runOut(now time.Time) bool {
	return r.Status == StatusAuthorized && !now.Before(r.HeldUntil)
}

// view shows the deposit at a moment: lapsed if its hold has run out, whether
// or not that has been stored.
func (r *record) view(now time.Time) Deposit {
	d := Deposit{
		ID: r.ID, Status: r.Status, Reason: r.Reason, Network: r.Network, Reference: r.Reference,
		Code: r.Code, Amount: r.Amount, Currency: onramp.Currency(r.Currency.String()),
		LocationID: r.LocationID, TakenAt: r.TakenAt, ReceivedAt: r.ReceivedAt,
		CustomerID: r.CustomerID, ResourceID: r.Resource.ID, TransactionID: r.TransactionID,
		VoidRefused: r.VoidRefused, Reversed: r.Reversed, VoidedPurchase: r.VoidedPurchase, Returning: r.Return != nil,
		Frozen: r.Freeze.On(), Contradicted: r.Contradiction != nil,
		CreatedAt: r.CreatedAt, UpdatedAt: r.UpdatedAt,
	}
	if r.runOut(now) {
		d.Status = StatusLapsed
	}
	if d.Status == StatusLapsed {
		d.UpdatedAt = r.HeldUntil
	}
	return d
}

// move takes a deposit to its next status, with its event.
func (s *Service) move(u *write.Unit, r *record, action Action, reason Reason, audit onramp.Audit) error {
	from := r.Status
	if err := s.machine.Apply(r.ID, &r.Status, action); err != nil {
		return err
	}
	r.Reason, r.UpdatedAt = reason, u.Now
	if r.Status.cashTaken() && !from.cashTaken() {
		r.ReceivedAt, r.Waited = u.Now, r.TransactionID == ""
	}
	if from == StatusReceived {
		r.Retry = write.Retry{}
	}
	// No move happens to frozen cash, so one rendering serves every reader.
	u.Emit(r, write.Change{Name: onramp.EventName("deposit." + r.Status), Audit: audit, Data: r.view(u.Now).CustomerView()})
	return nil
}

// flag emits a developer-only event, which leaves the status and UpdatedAt alone.
func (r *record) flag(u *write.Unit, name onramp.EventName, audit onramp.Audit) {
	view := r.view(u.Now)
	u.Emit(r, write.Change{Name: name, Audit: audit, Data: view, CustomerData: view.CustomerView()})
}

func (r *record) Unsettled(now time.Time) string {
	switch status := r.view(now).Status; {
	case r.Freeze.On():
		return "is frozen"
	case status == StatusAuthorized:
		return "is authorized, and waits for its cash"
	case status == StatusReceived, status == StatusUnapplied:
		return "has cash that is neither applied nor returned"
	case r.VoidedPurchase:
		return "has a void that is not resolved"
	}
	return ""
}

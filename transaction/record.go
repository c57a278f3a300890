package transaction

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// record is a transaction as stored.
type record struct {
	ID        string         `json:"id"`
	Stage     State          `json:"state"`
	Order     purchase.Order `json:"order"`
	Price     purchase.Price `json:"price"`
	Origin    port.Resource  `json:"origin"`
	DepositID string         `json:"depositId"`
	delivery.State

	VoidRefused bool `json:"voidRefused,omitempty"`
	// VoidOverridden means that an operator applied the cash in spite of a void.
	VoidOverridden bool `json:"voidOverridden,omitempty"`
	// VoidApproved means that an operator let the delivery go ahead in spite of the void.
	VoidApproved  bool                     `json:"voidApproved,omitempty"`
	Freeze        lifecycle.Freeze         `json:"freeze,omitempty"`
	Contradiction *lifecycle.Contradiction `json:"contradiction,omitempty"`
	// FeesHandedOver means that its completion stored an earning for package payout.
	FeesHandedOver bool `json:"feesHandedOver,omitempty"`
	// Unresolved keeps a completed transaction among the contradictions.
	Unresolved bool `json:"unresolved,omitempty"`

	UpdatedAt time.Time `json:"updatedAt"`
	// SettledAt is when it first completed or failed, and CorrectedAt when it
	// completed after it had failed.
	SettledAt   time.Time `json:"settledAt,omitzero"`
	CorrectedAt time.Time `json:"correctedAt,omitzero"`
	// RefundedAt is when an operator confirmed a refund, before or after CorrectedAt.
	RefundedAt time.Time `json:"refundedAt,omitzero"`
	// RefundedLate means after.
	RefundedLate bool `json:"refundedLate,omitempty"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindTransaction, ID: r.ID, Owner: r.Order.CustomerID, Status: string(r.Stage)}
	if r.Sending() {
		return r.Schedule(place)
	}
	return place
}

// Portable holds because a view copies all that it points to.
func (*record) Portable() {}

func (r *record) Frozen() bool { return r.Freeze.On() }

func (r *record) Sending() bool { return r.Stage == StateFundsPulled }

func (r *record) failed() bool {
	return r.Stage == StateRefundPending || r.Stage == StateRefundCompleted
}

func (r *record) Terms() []string { return []string{r.TxHash, r.Key} }

// Queues lists a contradiction while a refund could still be paid, or until it is resolved.
func (r *record) Queues() []onramp.Queue {
	queues := append(r.Freeze.Queues(), r.State.Queues()...)
	if r.Unresolved || r.Contradiction != nil && r.Stage != StateCompleted && r.Stage != StateRefundCompleted {
		queues = append(queues, onramp.QueueContradictions)
	}
	return queues
}

func (r *record) Asset() (asset, network string) {
	return r.Order.Destination.Asset, r.Order.Destination.Network
}

func (r *record) Instruction() delivery.Instruction {
	return delivery.Instruction{
		Key:           r.Key,
		TransactionID: r.ID,
		CustomerID:    r.Order.CustomerID,
		Destination:   r.Order.Destination.Shown(),
		Amount:        r.Price.Crypto.Decimal,
		BaseUnits:     r.Price.Crypto.Shift(r.Order.Destination.Decimals).BigInt(),
		Metadata:      r.Order.ShownMetadata(),
	}
}

func (r *record) view() Transaction {
	t := Transaction{
		ID:                r.ID,
		CustomerID:        r.Order.CustomerID,
		DepositID:         r.DepositID,
		Source:            Source{Asset: r.Price.Currency.String(), Network: purchase.CashNetwork, Leg: r.Price.CashLeg()},
		Destination:       Destination{Destination: r.Order.Destination.Shown(), Leg: r.Price.CryptoLeg()},
		SponsorGas:        r.Order.SponsorGas,
		SponsorGasCost:    clone(r.Price.SponsorGasCost),
		Rates:             r.Price.Rates(r.Order.Destination),
		EstimatedArrival:  r.EstimatedArrival,
		DeliveryReference: r.Reference,
		Handling:          r.handling(),
		Metadata:          r.Order.ShownMetadata(),
		CreatedAt:         r.CreatedAt,
		UpdatedAt:         r.UpdatedAt,
	}
	if r.Origin.Type == onramp.ResourceCashIn {
		t.CashInID = r.Origin.ID
	} else {
		t.OrderTemplateID = r.Origin.ID
	}
	switch t.Status, t.SubStatus = r.Stage.Split(); t.Status {
	case StatusFailed:
		t.Failure = &Failure{Code: FailureCode(r.FailureCode), Message: r.FailureMessage}
	case StatusCompleted:
		if t.Destination.TxHash = r.TxHash; r.Sent != nil {
			t.Sent = &Sent{r.Sent.Asset, r.Sent.Network, r.Sent.Amount.Decimal}
		}
	}
	return t
}

func (r *record) handling() Handling {
	h := Handling{
		DeliveryKey:           r.Key,
		Deliverer:             r.Deliverer,
		Frozen:                r.Frozen(),
		ReviewCause:           ReviewCause(r.Review.Cause),
		ReviewReason:          r.Review.Reason,
		VoidRefused:           r.VoidRefused,
		ClearedAt:             r.ClearedAt,
		DeliveryCancelled:     r.Refused && (r.FailureCode == "" || r.FailureCode == string(FailureReviewRejected)),
		DeliveredAfterFailure: !r.CorrectedAt.IsZero(),
		RefundPaid:            !r.CorrectedAt.IsZero() && !r.RefundedAt.IsZero(),
		RefundWarning:         r.refundWarning(),
		Attempts:              r.Retry.Attempts,
		LastError:             r.LastError,
		NextAttemptAt:         r.Place().Due,
	}
	if c := r.Contradiction; c != nil {
		h.Contradiction = &Contradiction{Provider(c.Provider), Outcome(c.Outcome), c.Reference, c.At}
	}
	return h
}

func clone[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}

// emit records a change with its event.
func (r *record) emit(u *write.Unit, name onramp.EventName, audit onramp.Audit) {
	r.UpdatedAt = u.Now
	r.emitUnseen(u, name, audit)
}

// emitUnseen leaves UpdatedAt alone, from which a customer could tell that
// something had happened to a settled transaction.
func (r *record) emitUnseen(u *write.Unit, name onramp.EventName, audit onramp.Audit) {
	view, change := r.view(), write.Change{Name: name, Audit: audit}
	view.ReviewReason = "" // it may name a person, so it is kept only as the note, which erasure knows
	if !name.DeveloperOnly() {
		// The two views are then nearly always the same, and one copy is stored.
		if view.Handling = (Handling{}); view.Failure != nil || view.DeliveryReference != "" {
			change.CustomerData = view.CustomerView()
		}
	}
	change.Data = view
	u.Emit(r, change)
}

package transaction

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/pricing"
)

func (r *record) view() Transaction {
	t := Transaction{
		ID:                r.ID,
		CustomerID:        r.Order.CustomerID,
		DepositID:         r.DepositID,
		Source:            Source{Asset: pricing.Currency, Network: purchase.CashNetwork, Leg: r.Price.CashLeg()},
		Destination:       Destination{Destination: r.Order.Destination.Shown(), Leg: r.Price.CryptoLeg(), TxHash: r.TxHash},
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

func (r *record) handling() Handling {
	return Handling{
		DeliveryKey:       r.key(),
		Frozen:            r.Freeze.On(),
		ReviewCause:       r.Review.Cause,
		ReviewReason:      r.Review.Reason,
		VoidRefused:       r.VoidRefused,
		ClearedAt:         r.ClearedAt,
		DeliveryCancelled: r.Cancelled,
		Contradiction:     (*Contradiction)(clone(r.Contradiction)),
		Attempts:          r.Retry.Attempts,
		LastError:         r.LastError,
		NextAttemptAt:     r.Place().Due,
	}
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

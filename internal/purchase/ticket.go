package purchase

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
)

// Ticket is the code that a customer takes to the till.
type Ticket struct {
	Code      string    `json:"code"`
	ExpiresAt time.Time `json:"expiresAt"`
	Hold      Hold      `json:"hold,omitzero"`
	// StoreFee is what the network said that its stores add, when the code was issued.
	StoreFee *onramp.Amount `json:"storeFee,omitempty"`
	// NeedsScreener means that a process with a screener issued or held the code.
	NeedsScreener bool `json:"needsScreener,omitempty"`
}

// TotalToBring returns the cash plus the store's fee, or nil if there is no fee.
func (t Ticket) TotalToBring(price Price) *onramp.Amount {
	if t.StoreFee == nil {
		return nil
	}
	return new(price.Currency.Amount(price.Gross.Add(t.StoreFee.Decimal)))
}

// Hold keeps a resource as it is, for a till's authorization or for cash that has
// yet to be judged.
//
// It runs out by the clock alone. Whoever changes the resource after that must
// clear it, so that an instance whose clock is behind does not honour it.
type Hold struct {
	DepositID string    `json:"depositId"`
	Until     time.Time `json:"until"`
}

// Held reports whether an authorization stands.
func (t Ticket) Held(now time.Time) bool { return now.Before(t.Hold.Until) }

// CheckFree refuses a change while an authorization stands.
func (t Ticket) CheckFree(now time.Time) error {
	if t.Held(now) {
		return check.Refuse(onramp.ErrPaymentInProgress, "", "a till is taking payment for this code")
	}
	return nil
}

// NotBeforeRelease returns the deadline, put off until any hold has run out.
func (t Ticket) NotBeforeRelease(deadline time.Time) time.Time {
	if t.Hold.Until.After(deadline) {
		return t.Hold.Until
	}
	return deadline
}

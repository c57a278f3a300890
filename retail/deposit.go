package retail

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/null"
)

// Deposit is one payment at a till, from authorization to settlement.
type Deposit struct {
	ID     string `json:"id"`
	Status Status `json:"status"`
	// Reason is set when the deposit is declined, unapplied or returned.
	Reason Reason `json:"reason"`
	// Network is the retail network, and Reference its id for the payment.
	Network   string `json:"provider"`
	Reference string `json:"reference"`
	// Code is as it was issued, or as presented if it is unknown. Amount is as
	// last reported. A deposit known only from a void has neither.
	Code       string          `json:"code"`
	Amount     *onramp.Amount  `json:"amount"`
	Currency   onramp.Currency `json:"currency"`
	LocationID string          `json:"locationId"`
	TakenAt    time.Time       `json:"takenAt"`
	// ReceivedAt is when the cash was first reported. It is zero until then.
	ReceivedAt time.Time `json:"receivedAt"`
	// CustomerID and ResourceID, a cash-in or a template, are set if the code is
	// known, or once an operator has applied the cash.
	CustomerID string `json:"customerId"`
	ResourceID string `json:"resource"`
	// TransactionID is set once the cash has started a purchase.
	TransactionID string `json:"transaction"`
	// VoidRefused means that the till tried to void cash that it had reported. The
	// shop may have handed that cash back.
	VoidRefused bool `json:"voidRefused"`
	// Reversed means that a settlement file took the cash back, which counts as a void.
	Reversed bool `json:"reversed,omitempty"`
	// VoidedPurchase means that a void came too late to stop the purchase, and that
	// nobody has called [Service.ResolveVoid] since.
	VoidedPurchase bool `json:"voidedPurchase,omitempty"`
	// Returning means that a [Service.Return] has begun, so the cash cannot be applied.
	Returning bool `json:"returning,omitempty"`

	// Frozen refuses every action but [Service.Unfreeze].
	Frozen bool `json:"frozen"`
	// Contradicted means that the template's initiator gave two outcomes for this
	// cash. Applying or returning it then needs the override.
	Contradicted bool `json:"contradicted,omitempty"`
	// Redacted marks a [Deposit.CustomerView], whose JSON has no frozen field. It is
	// exported so that tools such as go-cmp can still compare deposits.
	Redacted bool `json:"-"`

	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

// Reason says why a payment was declined or its cash not applied.
type Reason string

// The reasons. Where several hold, the first in this order is given.
const (
	// ReasonReferenceReused is cash reported under the reference of another payment.
	ReasonReferenceReused Reason = "reference_reused"
	// ReasonVoided is cash whose payment was voided before it could be judged.
	ReasonVoided      Reason = "voided"
	ReasonUnknownCode Reason = "unknown_code"
	ReasonAlreadyPaid Reason = "already_paid"
	// ReasonCodeCancelled is the code of a cancelled cash-in, or of a template that an
	// operator deleted. Its destination may be a scammer's.
	ReasonCodeCancelled Reason = "code_cancelled"
	// ReasonCodeRevoked is the old code of a refreshed cash-in, or a deleted template's.
	ReasonCodeRevoked Reason = "code_revoked"
	// ReasonPaymentInProgress means that another payment holds an authorization.
	ReasonPaymentInProgress Reason = "payment_in_progress"
	ReasonCodeExpired       Reason = "code_expired"
	// ReasonWrongLocation is a shop other than the one that the cash-in names.
	ReasonWrongLocation Reason = "wrong_location"
	// ReasonAmountMismatch is an amount other than the template's, or the authorized one.
	ReasonAmountMismatch Reason = "amount_mismatch"
	ReasonAboveMaximum   Reason = "above_maximum"
	ReasonBelowMinimum   Reason = "below_minimum"
	// ReasonPaused declines an authorization while its network or asset is paused.
	// Cash that was taken anyway is not refused for a pause.
	ReasonPaused              Reason = "paused"
	ReasonFeesExceedAmount    Reason = "fees_exceed_amount"
	ReasonCustomerNotEligible Reason = "customer_not_eligible"
	ReasonLimitExceeded       Reason = "limit_exceeded"
	// ReasonDeclined is the answer of a [Policy].
	ReasonDeclined Reason = "declined"
	// ReasonInitiationRejected is cash that was applied to a template whose
	// purchase the host's initiator then refused.
	ReasonInitiationRejected Reason = "initiation_rejected"
)

// ResourceType returns [onramp.ResourceDeposit].
func (Deposit) ResourceType() onramp.ResourceType { return onramp.ResourceDeposit }

// CustomerView returns the deposit as a customer, support staff or a till may
// see it: with no trace of a freeze or a contradiction.
func (d Deposit) CustomerView() Deposit {
	d = audience.ForCustomers(d.ResourceType(), d)
	d.Redacted = true
	return d
}

// MarshalJSON writes what is unset as null.
func (d Deposit) MarshalJSON() ([]byte, error) {
	type plain Deposit
	frozen := &d.Frozen
	if d.Redacted {
		frozen = nil
	}
	return json.Marshal(struct {
		plain
		Reason      *Reason    `json:"reason"`
		Code        *string    `json:"code"`
		LocationID  *string    `json:"locationId"`
		TakenAt     *time.Time `json:"takenAt"`
		CustomerID  *string    `json:"customerId"`
		Resource    *string    `json:"resource"`
		Transaction *string    `json:"transaction"`
		ReceivedAt  *time.Time `json:"receivedAt"`
		Frozen      *bool      `json:"frozen,omitempty"`
	}{
		plain(d), null.IfZero(d.Reason), null.IfZero(d.Code), null.IfZero(d.LocationID), null.IfZero(d.TakenAt),
		null.IfZero(d.CustomerID), null.IfZero(d.ResourceID), null.IfZero(d.TransactionID), null.IfZero(d.ReceivedAt), frozen,
	})
}

package cardorder

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/null"
)

// CardPayment is the money that one sender paid to the recipient in one final
// transaction. Amounts are in euros, and Amount always equals Applied plus Owed
// plus Returned.
type CardPayment struct {
	ID     string        `json:"id"`
	Status PaymentStatus `json:"status"`
	// Reason says why the payment pays no order. It is empty for an applied payment.
	Reason PaymentReason `json:"reason"`

	// TransactionHash and the three addresses are in lower case.
	TransactionHash string `json:"transactionHash"`
	ChainID         uint64 `json:"chainId"`
	// Token and Sender are empty for a payment that an earlier release accepted,
	// until the worker has read its transaction again.
	Token     string `json:"token"`
	Sender    string `json:"sender"`
	Recipient string `json:"recipient"`

	// OrderID is the order that the payment paid or was offered for, if any.
	OrderID string `json:"order"`
	// CustomerID is empty if the payment cannot be matched to a customer.
	CustomerID string `json:"customerId"`

	Amount   onramp.Amount `json:"amountEUR"`
	Applied  onramp.Amount `json:"appliedEUR"`
	Owed     onramp.Amount `json:"owedEUR"`
	Returned onramp.Amount `json:"returnedEUR"`
	// RefundTransactionHash is the hash that was given with the latest return.
	RefundTransactionHash string `json:"refundTransactionHash"`

	// Frozen reports that what is owed can be neither returned nor applied.
	Frozen bool `json:"frozen"`
	// NeedsOverride reports that [Service.ReturnPayment] is known to need the override.
	NeedsOverride bool `json:"needsOverride"`

	// CreatedAt is when the library learned of the payment.
	CreatedAt time.Time `json:"createdAt"`
	// UpdatedAt is when its money last moved, or was frozen or unfrozen.
	UpdatedAt time.Time `json:"updatedAt,omitzero"`
}

// PaymentReason says why a payment pays no order. More may be added.
type PaymentReason string

// The reasons.
const (
	// PaymentReasonInsufficient means that no single transfer covered the order.
	PaymentReasonInsufficient PaymentReason = "insufficient"
	// PaymentReasonSenderMismatch means that the payment could not be matched to the
	// customer who offered it.
	PaymentReasonSenderMismatch PaymentReason = "sender_mismatch"
	// PaymentReasonOrderClosed means that the order was cancelled, refunded or paid otherwise.
	PaymentReasonOrderClosed PaymentReason = "order_closed"
	// PaymentReasonUnclaimed means that no order asks to be paid with the payment.
	PaymentReasonUnclaimed PaymentReason = "unclaimed"
)

// ResourceType returns [onramp.ResourceCardPayment].
func (CardPayment) ResourceType() onramp.ResourceType { return onramp.ResourceCardPayment }

// CustomerView returns the payment without Frozen, NeedsOverride and UpdatedAt,
// which its JSON then leaves out.
func (p CardPayment) CustomerView() CardPayment {
	p.Frozen, p.NeedsOverride, p.UpdatedAt = false, false, time.Time{}
	return p
}

// MarshalJSON writes what is unset as null.
func (p CardPayment) MarshalJSON() ([]byte, error) {
	type plain CardPayment
	frozen, needsOverride := &p.Frozen, &p.NeedsOverride
	if p.UpdatedAt.IsZero() { // a customer's view
		frozen, needsOverride = nil, nil
	}
	return json.Marshal(struct {
		plain
		Reason                *PaymentReason `json:"reason"`
		Token                 *string        `json:"token"`
		Sender                *string        `json:"sender"`
		OrderID               *string        `json:"order"`
		CustomerID            *string        `json:"customerId"`
		RefundTransactionHash *string        `json:"refundTransactionHash"`
		Frozen                *bool          `json:"frozen,omitempty"`
		NeedsOverride         *bool          `json:"needsOverride,omitempty"`
	}{
		plain(p), null.IfZero(p.Reason), null.IfZero(p.Token), null.IfZero(p.Sender), null.IfZero(p.OrderID),
		null.IfZero(p.CustomerID), null.IfZero(p.RefundTransactionHash), frozen, needsOverride,
	})
}

package cardorder

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/null"
)

// CardPayment is the money that one sender paid to the recipient in one final
// transaction. Its amounts are in its Asset, and Amount always equals Applied plus
// Owed plus Returned.
type CardPayment struct {
	ID     string        `json:"id"`
	Status PaymentStatus `json:"status"`
	// Reason says why the payment pays no order. It is empty for an applied payment.
	Reason PaymentReason `json:"reason"`

	// TransactionHash and the three addresses are in lower case.
	TransactionHash string `json:"transactionHash"`
	ChainID         uint64 `json:"chainId"`
	// Token and Sender are empty while only the amount of the payment is known.
	Token     string `json:"token"`
	Sender    string `json:"sender"`
	Recipient string `json:"recipient"`

	// OrderID is the order that the payment paid or was offered for, if any.
	OrderID string `json:"order"`
	// CustomerID is empty if the payment cannot be matched to a customer.
	CustomerID string `json:"customerId"`

	// One unit of the Asset is worth one of the Currency.
	Currency onramp.Currency `json:"currency"`
	Asset    string          `json:"asset"`
	Amount   onramp.Amount   `json:"amount"`
	Applied  onramp.Amount   `json:"applied"`
	// Owed is negative only if, after a backup was restored, a payout turns out to
	// have sent back the price too. Refunding the order puts that right.
	Owed onramp.Amount `json:"owed"`
	// Returned is the sum of the Returns that have not failed, sent or not.
	Returned onramp.Amount `json:"returned"`
	// Returns are oldest first.
	Returns []Return `json:"returns"`
	// RefundTransactionHash is that of the latest return that has one.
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

// Return is one sum that goes back to a payment's sender.
type Return struct {
	Amount onramp.Amount `json:"amount"`
	Status ReturnStatus  `json:"status"`
	// TransactionHash is the refund's, if it is known.
	TransactionHash string `json:"transactionHash,omitempty"`
	// PayoutID is set if the library sends the money. Customers do not see it.
	PayoutID  string    `json:"payout,omitempty"`
	CreatedAt time.Time `json:"createdAt"`
}

// ReturnStatus says how far a [Return] has come.
type ReturnStatus string

// The statuses of a return.
const (
	// ReturnUnsent waits for the host to send it and to call [Service.RecordRefund].
	ReturnUnsent ReturnStatus = "unsent"
	// ReturnSending waits for its payout.
	ReturnSending ReturnStatus = "sending"
	ReturnSent    ReturnStatus = "sent"
	// ReturnFailed means that its payout failed, so the amount is owed again.
	ReturnFailed ReturnStatus = "failed"
)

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

// LastReturn returns the latest return, or the zero value if there is none. After
// [Service.ReturnPayment], its Amount is what to send.
func (p CardPayment) LastReturn() Return {
	if len(p.Returns) == 0 {
		return Return{}
	}
	return p.Returns[len(p.Returns)-1]
}

// CustomerView returns the payment without Frozen, NeedsOverride, UpdatedAt and
// the ids of payouts, which its JSON then leaves out.
func (p CardPayment) CustomerView() CardPayment {
	p = audience.ForCustomers(p.ResourceType(), p)
	p.Returns = slices.Clone(p.Returns)
	for i := range p.Returns {
		p.Returns[i].PayoutID = ""
	}
	return p
}

// paymentInEuros names a payment's amounts as the vendor names an order's.
type paymentInEuros struct {
	AmountEUR   onramp.Amount `json:"amountEUR"`
	AppliedEUR  onramp.Amount `json:"appliedEUR"`
	OwedEUR     onramp.Amount `json:"owedEUR"`
	ReturnedEUR onramp.Amount `json:"returnedEUR"`
}

// MarshalJSON writes what is unset as null. A payment in euros also has its
// amounts under names such as owedEUR.
func (p CardPayment) MarshalJSON() ([]byte, error) {
	type plain CardPayment
	frozen, needsOverride := &p.Frozen, &p.NeedsOverride
	if p.UpdatedAt.IsZero() { // a customer's view
		frozen, needsOverride = nil, nil
	}
	var euros *paymentInEuros
	if p.Currency.Equal(euro) {
		euros = &paymentInEuros{p.Amount, p.Applied, p.Owed, p.Returned}
	}
	p.Returns = append([]Return{}, p.Returns...)
	return json.Marshal(struct {
		plain
		*paymentInEuros
		Reason                *PaymentReason `json:"reason"`
		Token                 *string        `json:"token"`
		Sender                *string        `json:"sender"`
		OrderID               *string        `json:"order"`
		CustomerID            *string        `json:"customerId"`
		RefundTransactionHash *string        `json:"refundTransactionHash"`
		Frozen                *bool          `json:"frozen,omitempty"`
		NeedsOverride         *bool          `json:"needsOverride,omitempty"`
	}{
		plain(p), euros, null.IfZero(p.Reason), null.IfZero(p.Token), null.IfZero(p.Sender), null.IfZero(p.OrderID),
		null.IfZero(p.CustomerID), null.IfZero(p.RefundTransactionHash), frozen, needsOverride,
	})
}

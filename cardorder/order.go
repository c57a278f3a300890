// Package cardorder sells a payment card for an on-chain transfer.
//
// A host makes these calls, in this order:
//
//  1. [Service.Create], and then the customer pays [Order.Payment] from a wallet.
//  2. [Service.AttachTransaction], unless a coupon has made the order free.
//  3. [Service.ConfirmPayment], for a free order too.
//  4. [Service.ConfirmRequirements], if the customer had more to verify.
//  5. [Service.CreateCard], which the library never calls by itself.
//  6. [Service.ActivateCard], once a physical card has arrived.
//
// One hash pays one order, and one order yields one card. All money that reaches
// the recipient is recorded as a [CardPayment], whether or not it pays an order.
package cardorder

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/null"
)

// Order is an order for one card. Amounts are in euros.
type Order struct {
	ID         string `json:"id"`
	Status     Status `json:"status"`
	CustomerID string `json:"customerId"`
	// Virtual cards need no shipping and no PIN, and are active at once.
	Virtual bool `json:"virtual"`

	// TotalAmount is the price before the discount; Payment has what is due.
	TotalAmount   onramp.Amount `json:"totalAmountEUR"`
	TotalDiscount onramp.Amount `json:"totalDiscountEUR"`
	// AmountPaid is set once the payment is confirmed, and may exceed what was due.
	AmountPaid *onramp.Amount `json:"amountPaidEUR"`
	// RefundDue is set when a confirmed order is cancelled, to what its
	// [CardPayment] then owes. [Service.ReturnPayment] records that the host sends it back.
	RefundDue *onramp.Amount `json:"refundDueEUR"`
	Payment   Payment        `json:"payment"`

	CouponCode string `json:"couponCode"`
	// TransactionHash is in lower case.
	TransactionHash string `json:"transactionHash"`
	// EmbossedName is empty if the customer's own name does not fit a card.
	EmbossedName    string          `json:"embossedName"`
	ShippingAddress *onramp.Address `json:"shippingAddress"`
	Card            *Card           `json:"card"`
	// Contradiction says how the issuer contradicted itself, such as by making a
	// card for a refunded order. It is for operators only.
	Contradiction string `json:"contradiction,omitempty"`

	CreatedAt time.Time `json:"createdAt"`
}

// Payment tells the customer how to pay: AmountDue of Token to Recipient, in
// one transfer. These terms are frozen when the order is created.
type Payment struct {
	ChainID   uint64        `json:"chainId"`
	Token     string        `json:"token"`
	Recipient string        `json:"recipient"`
	AmountDue onramp.Amount `json:"amountDue"`
}

// Card is the card that an order yielded.
type Card struct {
	// ID is the issuer's.
	ID     string `json:"id"`
	Active bool   `json:"active"`
}

// ResourceType returns [onramp.ResourceCardOrder].
func (Order) ResourceType() onramp.ResourceType { return onramp.ResourceCardOrder }

// CustomerView returns the order without what only operators may see.
func (o Order) CustomerView() Order {
	o.Contradiction = ""
	return o
}

// MarshalJSON writes what is unset as null.
func (o Order) MarshalJSON() ([]byte, error) {
	type plain Order
	return json.Marshal(struct {
		plain
		CouponCode      *string `json:"couponCode"`
		TransactionHash *string `json:"transactionHash"`
		EmbossedName    *string `json:"embossedName"`
	}{plain(o), null.IfZero(o.CouponCode), null.IfZero(o.TransactionHash), null.IfZero(o.EmbossedName)})
}

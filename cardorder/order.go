package cardorder

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/null"
)

// Order is an order for one card. Its amounts are in its Currency.
type Order struct {
	ID         string `json:"id"`
	Status     Status `json:"status"`
	CustomerID string `json:"customerId"`
	// Virtual cards need no shipping and no PIN, and are active at once.
	Virtual bool `json:"virtual"`

	Currency onramp.Currency `json:"currency"`
	// TotalAmount is the price before the discount; Payment has what is due.
	TotalAmount   onramp.Amount `json:"totalAmount"`
	TotalDiscount onramp.Amount `json:"totalDiscount"`
	// AmountPaid is set once the payment is confirmed, and may exceed what was due.
	AmountPaid *onramp.Amount `json:"amountPaid"`
	// RefundDue is set when a confirmed order is cancelled, to what its
	// [CardPayment] then owes. [Service.ReturnPayment] returns it.
	RefundDue *onramp.Amount      `json:"refundDue"`
	Payment   PaymentInstructions `json:"payment"`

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

// PaymentInstructions tell the customer how to pay: AmountDue of Token to
// Recipient, in one transfer. They are fixed when the order is created.
type PaymentInstructions struct {
	ChainID uint64 `json:"chainId"`
	// Asset is the token's name in the books, such as "eure".
	Asset string `json:"asset"`
	// Token is the address of the token's contract.
	Token string `json:"token"`
	// Decimals are the token's. A wallet needs them to turn AmountDue into base units.
	Decimals  int32         `json:"decimals"`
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
func (o Order) CustomerView() Order { return audience.ForCustomers(o.ResourceType(), o) }

// orderInEuros has the vendor's names for an order's amounts.
type orderInEuros struct {
	TotalAmountEUR   onramp.Amount  `json:"totalAmountEUR"`
	TotalDiscountEUR onramp.Amount  `json:"totalDiscountEUR"`
	AmountPaidEUR    *onramp.Amount `json:"amountPaidEUR"`
	RefundDueEUR     *onramp.Amount `json:"refundDueEUR"`
}

// MarshalJSON writes what is unset as null. An order in euros also has its
// amounts under the vendor's names, such as totalAmountEUR.
func (o Order) MarshalJSON() ([]byte, error) {
	type plain Order
	var euros *orderInEuros
	if o.Currency.Equal(euro) {
		euros = &orderInEuros{o.TotalAmount, o.TotalDiscount, o.AmountPaid, o.RefundDue}
	}
	return json.Marshal(struct {
		plain
		*orderInEuros
		CouponCode      *string `json:"couponCode"`
		TransactionHash *string `json:"transactionHash"`
		EmbossedName    *string `json:"embossedName"`
	}{plain(o), euros, null.IfZero(o.CouponCode), null.IfZero(o.TransactionHash), null.IfZero(o.EmbossedName)})
}

package cardorder

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/backoffice"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/write"
)

// orderRecord is an order as stored.
type orderRecord struct {
	ID           string         `json:"id"`
	Status       Status         `json:"status"`
	CustomerID   string         `json:"customerId"`
	Virtual      bool           `json:"virtual,omitempty"`
	Terms        paymentTerms   `json:"terms"`
	Coupon       string         `json:"coupon,omitempty"`
	Discount     onramp.Amount  `json:"discount"`
	EmbossedName string         `json:"embossedName,omitempty"`
	Shipping     *storedAddress `json:"shipping,omitempty"`

	Hash string `json:"hash,omitempty"`
	// Paid is zero on a free order, which has no hash.
	Paid      *onramp.Amount `json:"paid,omitempty"`
	RefundDue *onramp.Amount `json:"refundDue,omitempty"`
	// SettledByWorker lets a client that was told to wait ask again for the result.
	SettledByWorker bool `json:"settledByWorker,omitempty"`

	Issuance      issuance                 `json:"issuance,omitzero"`
	CardID        string                   `json:"cardId,omitempty"`
	CardActive    bool                     `json:"cardActive,omitempty"`
	Activation    *pendingActivation       `json:"activation,omitempty"`
	Contradiction *lifecycle.Contradiction `json:"contradiction,omitempty"`

	CreatedAt time.Time `json:"createdAt"`
	// AbandonAt is when the worker next considers cancelling the order, if it is unpaid.
	AbandonAt time.Time `json:"abandonAt"`
}

func (r *orderRecord) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindCardOrder, ID: r.ID, Owner: r.CustomerID, Status: string(r.Status)}
	switch {
	case r.Status == StatusPendingTransaction:
		place.Due = r.AbandonAt
	case r.Status == StatusReady:
		place.Due = r.Issuance.Retry.At
	case r.Activation != nil:
		place.Due = r.Activation.Retry.At
	}
	return place
}

// awaits reports whether the order is open, and to be paid by this hash.
func (r *orderRecord) awaits(hash string) bool {
	return r.Status == StatusPendingTransaction && r.Hash == hash
}

func (r *orderRecord) paidOnChain() bool { return r.Paid != nil && r.Paid.IsPositive() }

func (r *orderRecord) amountDue() onramp.Amount {
	return r.Terms.Currency.Amount(r.Terms.Price.Sub(r.Discount.Decimal))
}

func (r *orderRecord) show(time.Time) Order { return r.view() }

func (r *orderRecord) view() Order {
	order := Order{
		ID:            r.ID,
		Status:        r.Status,
		CustomerID:    r.CustomerID,
		Virtual:       r.Virtual,
		Currency:      r.Terms.Currency,
		TotalAmount:   r.Terms.Currency.Amount(r.Terms.Price.Decimal),
		TotalDiscount: r.Terms.Currency.Amount(r.Discount.Decimal),
		AmountPaid:    r.Paid,
		RefundDue:     r.RefundDue,
		Payment: PaymentInstructions{
			ChainID: r.Terms.ChainID, Asset: r.Terms.Asset, Token: r.Terms.Tokens[0].Address, Decimals: r.Terms.Tokens[0].Decimals,
			Recipient: r.Terms.Recipient, AmountDue: r.amountDue(),
		},
		CouponCode:      r.Coupon,
		TransactionHash: r.Hash,
		EmbossedName:    r.EmbossedName,
		ShippingAddress: r.Shipping.shown(),
		Contradiction:   describe(r.Contradiction),
		CreatedAt:       r.CreatedAt,
	}
	if r.CardID != "" {
		order.Card = &Card{ID: r.CardID, Active: r.CardActive}
	}
	return order
}

func (r *orderRecord) emit(u *write.Unit, event onramp.EventName, audit onramp.Audit) {
	order := r.view()
	change := write.Change{Name: event, Audit: audit, Data: order}
	if order.Contradiction != "" {
		change.CustomerData = order.CustomerView()
	}
	u.Emit(r, change)
}

func (r *orderRecord) PersonalData() []backoffice.Field {
	a := r.Shipping
	if a == nil {
		a = new(storedAddress)
	}
	return []backoffice.Field{
		backoffice.Text("embossedName", &r.EmbossedName),
		backoffice.Text("shippingAddress.address1", &a.Address1),
		backoffice.Text("shippingAddress.address2", &a.Address2),
		backoffice.Text("shippingAddress.city", &a.City),
		backoffice.Text("shippingAddress.postalCode", &a.PostalCode),
		backoffice.Text("shippingAddress.state", &a.State),
	}
}

// Unsettled leaves what a cancelled order owes to its payment, which knows of returns.
func (r *orderRecord) Unsettled(time.Time) string {
	switch {
	case r.Activation != nil: // its note has yet to reach an event
		return "is being activated"
	case r.Status == StatusCardCreated, r.Status == StatusCancelled, r.Status == StatusFailedTransaction:
		return ""
	}
	return "is open"
}

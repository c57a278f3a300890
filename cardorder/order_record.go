package cardorder

import (
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// record is an order as stored.
type record struct {
	ID           string         `json:"id"`
	Status       Status         `json:"status"`
	CustomerID   string         `json:"customerId"`
	Virtual      bool           `json:"virtual,omitempty"`
	Terms        frozenTerms    `json:"terms"`
	Coupon       string         `json:"coupon,omitempty"`
	Discount     onramp.Amount  `json:"discount"`
	EmbossedName string         `json:"embossedName,omitempty"`
	Shipping     *storedAddress `json:"shipping,omitempty"`

	Hash string `json:"hash,omitempty"`
	// Paid is zero on a free order, which has no hash, and on one marked by restrict.
	Paid      *onramp.Amount `json:"paid,omitempty"`
	RefundDue *onramp.Amount `json:"refundDue,omitempty"`
	// Watch is set while a customer who asked for confirmation waits. It is the only
	// watch that an earlier release knows, and lets that settle the order.
	Watch write.Retry `json:"watch,omitzero"`
	// SettledByWorker lets a client that was told to wait ask again for the result.
	SettledByWorker bool `json:"settledByWorker,omitempty"`
	// Restricted is set while the hash has a payment that was returned or frozen.
	Restricted bool `json:"restricted,omitempty"`

	Issuance      issuance `json:"issuance,omitzero"`
	CardID        string   `json:"cardId,omitempty"`
	CardActive    bool     `json:"cardActive,omitempty"`
	Contradiction string   `json:"contradiction,omitempty"`

	CreatedAt time.Time `json:"createdAt"`
	// AbandonAt is when the order is cancelled if it has no hash.
	AbandonAt time.Time `json:"abandonAt"`
}

type frozenTerms struct {
	Price              onramp.Amount `json:"price"`
	ChainID            uint64        `json:"chainId"`
	Tokens             []frozenToken `json:"tokens"`
	Recipient          string        `json:"recipient"`
	AllowUnknownSender bool          `json:"allowUnknownSender,omitempty"`
}

type frozenToken struct {
	Address  string `json:"address"`
	Decimals int32  `json:"decimals"`
}

func (r *record) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindCardOrder, ID: r.ID, Owner: r.CustomerID, Status: string(r.Status)}
	switch {
	case r.Status == StatusPendingTransaction && r.Hash == "":
		place.Due = r.AbandonAt
	case r.Status == StatusPendingTransaction:
		place.Due = r.Watch.At
	case r.Status == StatusReady:
		place.Due = r.Issuance.Retry.At
	}
	return place
}

func (r *record) Format() int { return formatIf(r.Restricted || r.Contradiction != "") }

// awaits reports whether the order is open, and to be paid by this hash.
func (r *record) awaits(hash string) bool {
	return r.Status == StatusPendingTransaction && r.Hash == hash
}

func (r *record) paidOnChain() bool { return r.Paid != nil && r.Paid.IsPositive() }

func (r *record) amountDue() onramp.Amount {
	return onramp.Amount{Decimal: r.Terms.Price.Sub(r.Discount.Decimal)}
}

func (r *record) view() Order {
	order := Order{
		ID:            r.ID,
		Status:        r.Status,
		CustomerID:    r.CustomerID,
		Virtual:       r.Virtual,
		TotalAmount:   r.Terms.Price,
		TotalDiscount: r.Discount,
		AmountPaid:    r.Paid,
		RefundDue:     r.RefundDue,
		Payment: Payment{
			ChainID: r.Terms.ChainID, Token: r.Terms.Tokens[0].Address, Recipient: r.Terms.Recipient, AmountDue: r.amountDue(),
		},
		CouponCode:      r.Coupon,
		TransactionHash: r.Hash,
		EmbossedName:    r.EmbossedName,
		ShippingAddress: r.Shipping.shown(),
		Contradiction:   r.Contradiction,
		CreatedAt:       r.CreatedAt,
	}
	if r.Hash != "" && !r.paidOnChain() {
		order.AmountPaid = nil
	}
	if r.CardID != "" {
		order.Card = &Card{ID: r.CardID, Active: r.CardActive}
	}
	return order
}

// move takes an order to its next status, with its event.
func (s *Service) move(u *write.Unit, r *record, action Action, event onramp.EventName, audit onramp.Audit) error {
	if err := s.machine.Apply(r.ID, &r.Status, action); err != nil {
		return err
	}
	r.emit(u, event, audit)
	return nil
}

func (r *record) emit(u *write.Unit, event onramp.EventName, audit onramp.Audit) {
	order := r.view()
	change := write.Change{Name: event, Audit: audit, Data: order}
	if order.Contradiction != "" {
		change.CustomerData = order.CustomerView()
	}
	u.Emit(r, change)
}

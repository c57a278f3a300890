package cardorder

import (
	"cmp"
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// CreateParams describes a new order. Only CustomerID is required.
type CreateParams struct {
	// IdempotencyKey makes the call safe to repeat: the same key and input
	// return the first result.
	IdempotencyKey string
	CustomerID     string
	Virtual        bool
	// ShippingAddress is for a physical card, and defaults to the customer's
	// verified address. It must be in the same country as that.
	ShippingAddress *onramp.Address
	// CouponCode defaults to the customer's referral code, if that can be used.
	CouponCode string
	// EmbossedName defaults to the customer's name, if that fits. It is put in
	// upper case without accents, and must then be 2 to 26 characters.
	EmbossedName string
}

// draft is a checked request, in the form that idempotency compares.
type draft struct {
	Virtual      bool           `json:"virtual,omitempty"`
	Shipping     *storedAddress `json:"shipping,omitempty"`
	Coupon       string         `json:"coupon,omitempty"`
	EmbossedName string         `json:"embossedName,omitempty"`
}

// Create returns an order that waits for its payment. The customer must have
// passed KYC, be in a supported country and, unless the card is free, have a wallet
// on file, so that nobody pays in vain. The other requirements, such as the risk
// score, wait for [Service.CreateCard].
func (s *Service) Create(ctx context.Context, params CreateParams) (Order, error) {
	shipping, shippingErr := newAddress(params.ShippingAddress)
	name, nameErr := givenName(params.EmbossedName)
	if err := cmp.Or(check.Required("customerId", params.CustomerID), shippingErr, nameErr, check.Text(paramCoupon, params.CouponCode)); err != nil {
		return Order{}, err
	}
	d := draft{Virtual: params.Virtual, Shipping: shipping, Coupon: couponCode(params.CouponCode), EmbossedName: name}
	request := write.Request{Key: params.IdempotencyKey, CustomerID: params.CustomerID, Operation: "cardorder.Create", Input: d}
	return write.Update(ctx, s.core, request.Operation, func(u *write.Unit) (Order, error) {
		return write.Once(u, request, func() (Order, error) { return s.create(u, params.CustomerID, d) })
	})
}

func (s *Service) create(u *write.Unit, customerID string, d draft) (Order, error) {
	customer, err := u.ApprovedCustomer(customerID)
	if err != nil {
		return Order{}, err
	}
	if !s.config.Terms.supports(customer.Country) {
		return Order{}, check.Refuse(onramp.ErrCustomerNotEligible, "customerId", "is not in a supported country")
	}
	r := &orderRecord{
		ID:           u.NewID(ids.CardOrder),
		CustomerID:   customerID,
		Virtual:      d.Virtual,
		Terms:        s.config.Terms.forCard(d.Virtual),
		Discount:     s.config.Terms.currency().Amount(decimal.Zero),
		EmbossedName: d.EmbossedName,
		CreatedAt:    u.Now,
		AbandonAt:    u.Now.Add(s.config.AbandonAfter),
	}
	if d.Shipping != nil {
		if err := r.shipTo(d.Shipping, *customer); err != nil {
			return Order{}, err
		}
	}
	r.fillFrom(*customer)
	if err := s.openingCoupon(u, r, d.Coupon, customer.ReferralCouponCode); err != nil {
		return Order{}, err
	}
	if err := r.checkPayable(*customer); err != nil {
		return Order{}, err
	}
	err = s.move(u, r, ActionCreate, onramp.EventCardOrderCreated, onramp.Audit{})
	return r.view(), err
}

// checkPayable refuses an order that costs money, if no payment could be matched
// to its customer.
func (r *orderRecord) checkPayable(customer onramp.Customer) error {
	isAddress := func(wallet string) bool { return eth.CheckAddress(lowerAddress(wallet)) == nil }
	if r.amountDue().IsZero() || r.Terms.trustsAnySender(customer.Wallets) || slices.ContainsFunc(customer.Wallets, isAddress) {
		return nil
	}
	return check.Refuse(onramp.ErrCustomerNotEligible, "customerId", "has no wallet on file to pay from")
}

// fillFrom takes what the order lacks from the customer, where that is usable,
// and reports whether it took anything.
func (r *orderRecord) fillFrom(customer onramp.Customer) bool {
	name, shipping := r.EmbossedName, r.Shipping
	if r.EmbossedName == "" {
		r.EmbossedName, _ = emboss(customer.Name)
	}
	if home := kycAddress(customer); r.Shipping == nil && !r.Virtual && home != nil && home.printable() == nil {
		r.Shipping = home
	}
	return r.EmbossedName != name || r.Shipping != shipping
}

// UpdateParams holds what to correct: at least one field. One that is nil or
// empty stays as it is. The rules are those of [CreateParams].
type UpdateParams struct {
	ShippingAddress *onramp.Address
	EmbossedName    string
}

// Update corrects an open order, until its card is attempted.
func (s *Service) Update(ctx context.Context, id string, params UpdateParams) (Order, error) {
	shipping, shippingErr := newAddress(params.ShippingAddress)
	name, nameErr := givenName(params.EmbossedName)
	if err := cmp.Or(shippingErr, nameErr,
		check.That(shipping != nil || name != "", paramName, "is required, unless shippingAddress is given"),
	); err != nil {
		return Order{}, err
	}
	return s.orders.Do(ctx, "cardorder.Update", id, ActionUpdate, func(u *write.Unit, r *orderRecord) error {
		if shipping != nil {
			customer, err := customerOf(u, r)
			if err != nil {
				return err
			}
			if err := r.shipTo(shipping, customer); err != nil {
				return err
			}
		}
		r.EmbossedName = cmp.Or(name, r.EmbossedName)
		return s.move(u, r, ActionUpdate, onramp.EventCardOrderUpdated, onramp.Audit{})
	})
}

package retail

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// HeadroomParams selects the limits that [Service.Headroom] counts.
type HeadroomParams struct {
	// Network is optional. With it, that network's limits count as well as the
	// customer's own.
	Network string
	// Currency is the network's, and dollars if neither is given.
	Currency onramp.Currency
}

// Headroom is what a customer's rolling limits leave.
type Headroom struct {
	// Amount is nil if the customer has no limit.
	Amount   *onramp.Amount  `json:"amount"`
	Currency onramp.Currency `json:"currency"`
}

// Headroom returns how much a customer may still pay now. It is a total, so it
// may be more than the network's Maximum for one payment.
func (s *Service) Headroom(ctx context.Context, customerID string, params HeadroomParams) (Headroom, error) {
	network, err := Network{Currency: params.Currency}, error(nil)
	if params.Network != "" {
		network, err = s.network(params.Network)
	}
	if err := cmp.Or(check.Required("id", customerID), err,
		check.Currency("currency", params.Currency), check.SameCurrency("currency", params.Currency, network.Currency),
	); err != nil {
		return Headroom{}, err
	}
	return write.Read(ctx, s.core, func(u *write.Unit) (Headroom, error) {
		if customer, err := u.Customer(customerID); customer == nil {
			return Headroom{}, cmp.Or(err, check.Refuse(onramp.ErrNotFound, "id", "no such customer"))
		}
		room, err := s.room(u, network, customerID)
		return Headroom{Amount: room.left, Currency: onramp.Currency(network.Currency.String())}, err
	})
}

// room is what a customer's limits leave at one moment, in one currency.
type room struct {
	// left is nil if no limit applies.
	left *onramp.Amount
}

func (m room) fits(amount decimal.Decimal) bool {
	return m.left == nil || m.left.GreaterThanOrEqual(amount)
}

// take makes a deposit count from now, and its commit conflict with any other that
// takes from the same room.
func (m room) take(u *write.Unit, r *record) error {
	r.ApprovedAt = u.Now
	late := r.ApprovedAt.Sub(r.CreatedAt) >= lateAfter
	if m.left == nil && !late {
		return nil
	}
	guard, err := usageOf(u, r.CustomerID)
	if late {
		guard.Late = append(guard.Late, approval{DepositID: r.ID, At: r.ApprovedAt})
	}
	u.Put(guard)
	return err
}

// narrow lowers the room to what one limit leaves.
func (m *room) narrow(limit Limit, currency onramp.Currency, deposits []*record, now time.Time) {
	left := limit.Amount
	for _, r := range deposits {
		if r.Currency.Equal(currency) && now.Sub(r.ApprovedAt) < limit.Per {
			left = left.Sub(r.Amount.Decimal)
		}
	}
	if left = decimal.Max(left, decimal.Zero); m.fits(left) {
		m.left = new(currency.Amount(left))
	}
}

// room applies the customer's own limits and the network's.
func (s *Service) room(u *write.Unit, network Network, customerID string) (m room, err error) {
	own, err := ownLimits(u, customerID, network.Currency)
	if err != nil || len(own)+len(network.Limits) == 0 {
		return m, err
	}
	deposits, err := s.approved(u, customerID, longest(slices.Concat(own, network.Limits)))
	if err != nil {
		return m, err
	}
	for _, limit := range own {
		m.narrow(limit, network.Currency, deposits, u.Now)
	}
	deposits = slices.DeleteFunc(deposits, func(r *record) bool { return r.Network != network.Name })
	for _, limit := range network.Limits {
		m.narrow(limit, network.Currency, deposits, u.Now)
	}
	return m, nil
}

// ownLimits returns a customer's limits in a currency. A limit that makes no sense
// is no answer, and limits in other currencies alone are a limit of zero.
func ownLimits(u *write.Unit, customerID string, currency onramp.Currency) (limits []Limit, err error) {
	customer, err := u.Customer(customerID)
	if customer == nil || len(customer.Limits) == 0 {
		return nil, err
	}
	for i, limit := range customer.Limits {
		if err := cmp.Or(
			check.NotNegative("Amount", limit.Amount), check.That(limit.Per > 0, "Per", "must be more than zero"), check.Currency("Currency", limit.Currency),
		); err != nil {
			return nil, check.Unavailable(fmt.Errorf("Customers.Customer: Limits[%d]: %w", i, err))
		}
		if limit.Currency.Equal(currency) {
			limits = append(limits, Limit{Amount: limit.Amount.Truncate(currency.Decimals()), Per: limit.Per})
		}
	}
	if limits == nil {
		limits = []Limit{{}}
	}
	return limits, nil
}

func longest(limits []Limit) (span time.Duration) {
	for _, limit := range limits {
		span = max(span, limit.Per)
	}
	return span
}

func (t till) CheckLimits(u *write.Unit, order purchase.Order, amount decimal.Decimal, param string) error {
	network, err := t.network(order.Network)
	if err != nil {
		return err
	}
	if room, err := t.room(u, network, order.CustomerID); err != nil || room.fits(amount) {
		return err
	}
	return check.Refuse(onramp.ErrLimitExceeded, param, "would take the customer over a rolling limit on "+network.Name)
}

func (t till) CheckRoom(u *write.Unit, order purchase.Order) error {
	network, err := t.network(order.Network)
	if err != nil {
		return err
	}
	least := decimal.Max(network.Minimum, decimal.New(1, -network.Currency.Decimals()))
	if room, err := t.room(u, Network{Currency: network.Currency}, order.CustomerID); err != nil || room.fits(least) {
		return err
	}
	return check.Refuse(onramp.ErrLimitExceeded, "customerId", "has less left under their limits than the smallest payment on "+network.Name)
}

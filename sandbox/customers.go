package sandbox

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/store"
)

const customerPrefix ids.Prefix = "cst_"

// Customer is a simulated customer, and a script for how providers treat them.
type Customer struct {
	ID string
	onramp.Customer

	// Review has the screener hold the customer's transactions.
	Review bool
	// Delivery, Initiation and Issuing script the deliverer, the initiator of
	// templates and the card issuer.
	Delivery   Behavior
	Initiation Behavior
	Issuing    Behavior
}

// KYCUnanswered is a KYC status that has the directory fail whenever it is
// asked about that one customer.
const KYCUnanswered onramp.KYCStatus = "unanswered"

// Behavior is how a provider treats a key that it has not settled yet. One that
// it has settled always gets its first outcome.
type Behavior string

// The behaviors.
const (
	Succeed Behavior = "succeed"
	// Refuse is a definite no. A delivery fails with the code on_chain_revert.
	Refuse Behavior = "refuse"
	// TimeOut does the work, and loses that first reply.
	TimeOut Behavior = "time_out"
	// StayPending does nothing and settles nothing, until the script changes.
	StayPending Behavior = "stay_pending"
)

// AddCustomer adds a customer in Germany who passes every check, has a wallet of
// their own, and for whom every provider succeeds. Edits may change any of that,
// and may set the ID to one of the host's own.
func (w *World) AddCustomer(ctx context.Context, edits ...func(*Customer)) (Customer, error) {
	if w.store == nil {
		return Customer{}, errNoWorld()
	}
	id := w.ids.New(customerPrefix, w.clock.Now())
	customer := Customer{
		ID: id,
		Customer: onramp.Customer{
			KYC: onramp.KYCApproved, RiskScore: onramp.RiskGreen, PhoneVerified: true, SourceOfFunds: true,
			Name: "Sandbox Customer", Country: "DE", Wallets: []string{hashOf(id)[:len(Payer)]},
			Address: &onramp.Address{Address1: "1 Example Street", City: "Example City", PostalCode: "10000", Country: "DE"},
		},
		Delivery: Succeed, Initiation: Succeed, Issuing: Succeed,
	}
	if err := customer.edit(edits); err != nil {
		return Customer{}, err
	}
	if err := check.Required("ID", customer.ID); err != nil {
		return Customer{}, err
	}
	return save(ctx, w, at(kindCustomer, customer.ID), func(stored *Customer, found bool) error {
		*stored = customer
		return check.That(!found, "ID", "is another customer's")
	})
}

// UpdateCustomer changes a customer or their script. An edit may run more than once.
func (w *World) UpdateCustomer(ctx context.Context, id string, edits ...func(*Customer)) (Customer, error) {
	return change(ctx, w, kindCustomer, id, func(c *Customer) error {
		return cmp.Or(c.edit(edits), check.That(c.ID == id, "ID", "cannot be changed"))
	})
}

// Customer returns a customer.
func (w *World) Customer(ctx context.Context, id string) (Customer, error) {
	customer, _, err := load[Customer](ctx, w, kindCustomer, id)
	return customer, err
}

// Customers returns up to limit customers, by descending id. That is newest first,
// for ids that the world chose.
func (w *World) Customers(ctx context.Context, limit int) ([]Customer, error) {
	if w.store == nil {
		return nil, errNoWorld()
	}
	if limit < 1 || limit > 1000 {
		return nil, check.Invalid("limit", "must be from 1 to 1000")
	}
	records, err := w.store.List(ctx, store.Query{Kind: kindCustomer, Limit: limit})
	if err != nil {
		return nil, check.Unavailable(err)
	}
	customers := make([]Customer, len(records))
	for i, record := range records {
		if err := json.Unmarshal(record.Data, &customers[i]); err != nil {
			return nil, check.Unavailable(err)
		}
	}
	return customers, nil
}

func (c *Customer) edit(edits []func(*Customer)) error {
	for _, edit := range edits {
		if edit != nil {
			edit(c)
		}
	}
	for i, limit := range c.Limits {
		fault := cmp.Or(check.Currency("currency", limit.Currency), check.SumIn("amount", limit.Amount, limit.Currency), check.That(limit.Per > 0, "per", "must be more than zero"))
		if fault != nil {
			return check.Under(fmt.Sprintf("limits[%d]", i), fault)
		}
	}
	return cmp.Or(c.Delivery.check("Delivery"), c.Initiation.check("Initiation"), c.Issuing.check("Issuing"))
}

func (b Behavior) check(param string) error {
	known := []Behavior{Succeed, Refuse, TimeOut, StayPending}
	return check.That(slices.Contains(known, b), param, fmt.Sprintf("must be one of %v", known))
}

func (p providers) Customer(ctx context.Context, id string) (onramp.Customer, error) {
	if err := p.reach(ctx, ProviderCustomers); err != nil {
		return onramp.Customer{}, err
	}
	customer, err := p.World.Customer(ctx, id)
	if customer.KYC == KYCUnanswered {
		return onramp.Customer{}, fmt.Errorf("the simulated %s has no answer about %s", ProviderCustomers, id)
	}
	return customer.Customer, err
}

// CanReceive vouches for every wallet and account.
func (p providers) CanReceive(ctx context.Context, _ string, _ onramp.Destination) (bool, error) {
	return true, p.reach(ctx, ProviderWallets)
}

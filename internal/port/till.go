package port

import (
	"context"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Resource names a cash-in or an order template.
type Resource struct {
	Type onramp.ResourceType `json:"type"`
	ID   string              `json:"id"`
}

// Till is the port of package retail.
type Till interface {
	// Network returns the settings of a network that a caller names.
	Network(name string) (Network, error)
	// Locate finds the store that a caller names, and so its network.
	Locate(u *write.Unit, id, reference string) (Location, error)
	// FixTerms checks an order's customer and destination, and fills in today's terms.
	FixTerms(u *write.Unit, order purchase.Order) (purchase.Order, error)
	// Estimate prices an amount, named param, that must be in the network's range.
	Estimate(u *write.Unit, order purchase.Order, amount decimal.Decimal, param string) (purchase.Price, error)
	// CheckLimits refuses an amount that the customer could not pay now.
	CheckLimits(u *write.Unit, order purchase.Order, amount decimal.Decimal, param string) error
	// CheckRoom refuses a customer whose own limits leave less than the smallest payment.
	CheckRoom(u *write.Unit, order purchase.Order) error
	// CheckPolicies refuses an order that a policy declines. LocationID is empty for a template.
	CheckPolicies(u *write.Unit, order purchase.Order, price purchase.Price, locationID string) error
	// Issue draws a code for a resource and claims it, unless a pause or a policy forbids that.
	Issue(u *write.Unit, resource Resource, order purchase.Order, price purchase.Price, locationID string) (purchase.Ticket, error)
	// Resolve returns the id of the resource of this type that a code belongs to.
	Resolve(u *write.Unit, resource onramp.ResourceType, network, code string) (string, error)
	// Authorized sums up the crypto that standing authorizations promise for an asset.
	Authorized(ctx context.Context, asset, network string) (total decimal.Decimal, count int, err error)

	// Start starts the library's transaction for a deposit that waited for an initiator.
	Start(u *write.Unit, depositID string, offer Offer, price purchase.Price) (string, error)
	// Link names the host's own transaction for such a deposit.
	Link(u *write.Unit, depositID, transactionID string) error
	// Unapply takes back a deposit whose purchase could not be initiated.
	Unapply(u *write.Unit, depositID string) error
	// Contradict notes that the initiator gave a second, different outcome for a deposit.
	Contradict(u *write.Unit, depositID, outcome string) error
	// NoteDelivered tells a voided deposit that its crypto went out before anyone had
	// approved that. The deposit then waits for an operator.
	NoteDelivered(u *write.Unit, depositID string) error
}

// Network is what a flow needs to know about a retail network.
type Network struct {
	Name             string
	Currency         onramp.Currency
	Minimum, Maximum decimal.Decimal
	RefreshWindow    time.Duration
	ActiveTemplates  int
	Sealed           bool
}

// Location is a store, and the network that it belongs to.
type Location struct {
	Network, Name, Address string
}

// Flow is the port of a package whose resources are paid at a till.
type Flow interface {
	// Payable loads a resource, and expires it if its time has come. It returns
	// nil if there is none.
	Payable(u *write.Unit, id string) (Payable, error)
}

// Payable is a resource in the hands of the till, within one unit.
type Payable interface {
	Offer() Offer
	// SetHold replaces the hold. The zero value releases it.
	SetHold(purchase.Hold)
	// Pay takes the cash. It returns the id of the transaction, or "" if that
	// is to be started after the commit.
	Pay(Funding) (string, error)
}

// Offer is what the till judges a payment against.
type Offer struct {
	Resource Resource
	Order    purchase.Order
	Ticket   purchase.Ticket
	// At most one of these is set, once the resource can no longer be paid.
	Paid, Deleted, Expired bool
	// Cancelled goes with Expired or Deleted, if the code was killed on purpose: a
	// cash-in that was cancelled, or a template that an operator deleted.
	Cancelled bool
	// LocationID and LocationReference both name the only store that may take the
	// cash, if there is one.
	LocationID, LocationReference string
	// Exact is the only amount that may be paid, if there is one.
	Exact *onramp.Amount
}

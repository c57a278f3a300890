package onramp

import (
	"context"
	"encoding/json"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/null"
)

// Customers is the host's directory of customers. The library asks it afresh
// for each decision, so a change in KYC takes effect at once.
type Customers interface {
	// Customer returns [ErrNotFound] for an unknown id. Any other error means
	// that the answer is not known, and the call may be repeated.
	Customer(ctx context.Context, id string) (Customer, error)
}

// CustomersFunc lets a function be [Customers].
type CustomersFunc func(ctx context.Context, id string) (Customer, error)

// Customer calls f.
func (f CustomersFunc) Customer(ctx context.Context, id string) (Customer, error) { return f(ctx, id) }

// Customer is what the host knows about a customer. The cash flows read KYC and
// Limits; the other fields are for card orders.
type Customer struct {
	KYC           KYCStatus
	RiskScore     RiskScore
	PhoneVerified bool
	// SourceOfFunds reports that the host is satisfied with the source of funds.
	SourceOfFunds bool
	Name          string
	// Country is an ISO 3166-1 alpha-2 code.
	Country string
	// Address is the one that KYC verified, or nil.
	Address *Address
	// ReferralCouponCode applies to a card order that names no coupon.
	ReferralCouponCode string
	// Wallets are the on-chain addresses that the customer has proved to own.
	Wallets []string
	// Limits bound the cash that the customer pays, in both cash flows and on all
	// retail networks together. A customer who has limits, but none in a network's
	// currency, cannot pay on that network.
	Limits []Limit
}

// Limit is the most that a customer may pay within any span of time, such as
// 300.00 per 24 hours.
type Limit struct {
	Amount decimal.Decimal
	Per    time.Duration
	// Currency is dollars by default. Only cash in that currency counts.
	Currency Currency
}

// KYCStatus is how far a customer is with identity checks.
type KYCStatus string

// The KYC statuses. Only an approved customer can buy.
const (
	KYCApproved KYCStatus = "approved"
	KYCPending  KYCStatus = "pending"
	KYCRejected KYCStatus = "rejected"
)

// RiskScore is the host's rating of a customer.
type RiskScore string

// The risk scores. Only Green and Orange get a card.
const (
	RiskGreen  RiskScore = "Green"
	RiskOrange RiskScore = "Orange"
	RiskRed    RiskScore = "Red"
)

// Address is a postal address. Address2, PostalCode and State are optional,
// since some countries have none.
type Address struct {
	Address1   string `json:"address1"`
	Address2   string `json:"address2"`
	City       string `json:"city"`
	PostalCode string `json:"postalCode"`
	State      string `json:"state"`
	// Country is an ISO 3166-1 alpha-2 code.
	Country string `json:"country"`
}

// MarshalJSON writes the optional lines as null when they are empty.
func (a Address) MarshalJSON() ([]byte, error) {
	type plain Address
	return json.Marshal(struct {
		plain
		Address2   *string `json:"address2"`
		PostalCode *string `json:"postalCode"`
		State      *string `json:"state"`
	}{plain(a), null.IfZero(a.Address2), null.IfZero(a.PostalCode), null.IfZero(a.State)})
}

// Destination is where the crypto of a cash purchase goes.
type Destination struct {
	// Asset and Network name one of the pricer's assets, such as "usdc" on "polygon".
	Asset   string `json:"asset"`
	Network string `json:"network"`
	Wallet  Wallet `json:"wallet"`
}

// Wallet names the receiving wallet in exactly one of three ways.
type Wallet struct {
	// ID is a custodial wallet at the host, and starts with "wlt_".
	ID string `json:"wallet,omitempty"`
	// BlockchainAddress is an address on the destination's network.
	BlockchainAddress string `json:"blockchainAddress,omitempty"`
	// ExternalAccount is an address saved at the host, and starts with "cpBcAddr_".
	ExternalAccount string `json:"externalAccount,omitempty"`
}

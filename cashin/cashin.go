// Package cashin lets a customer turn any amount of cash into crypto at one shop.
//
//	cashIn, err := cashIns.Create(ctx, cashin.CreateParams{
//		CustomerID:  customerID,
//		Destination: destination,
//		Location:    cashin.Location{ID: shop.ID, Reference: shop.Reference},
//	})
//	// Show cashIn.Instructions.Code to the customer.
//
// The customer shows the code at the till and pays any amount that the retail
// network takes. When package retail hears of the cash, the cash-in completes at
// the final price, and a transaction delivers the crypto.
//
// [Service] stores cash-ins. [StateMachine] is their life alone, and needs no store.
package cashin

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/pricing"
)

// CashIn is an invitation to deposit cash once, at one shop. Its amounts and
// rates are estimates until it is completed.
type CashIn struct {
	ID         string `json:"id"`
	Status     Status `json:"status"`
	CustomerID string `json:"customerId"`
	// RetailNetwork is the one that the location belongs to.
	RetailNetwork string `json:"provider"`

	Source         pricing.Source      `json:"source"`
	Destination    pricing.Destination `json:"destination"`
	SponsorGas     bool                `json:"sponsorGas"`
	SponsorGasCost *onramp.Amount      `json:"sponsorGasCost"`
	Rates          pricing.Rates       `json:"rates"`

	Location     Location     `json:"cash"`
	Instructions Instructions `json:"depositInstructions"`
	// StoreFee is what the shop charges on top of the cash, and TotalToBring is the
	// two together. Both are nil unless the network states such a fee.
	StoreFee     *onramp.Amount `json:"storeFee,omitempty"`
	TotalToBring *onramp.Amount `json:"totalToBring,omitempty"`

	// DeveloperFees and OMSFeeSchedule are fixed at creation.
	DeveloperFees  []fees.Rule   `json:"developerFees"`
	OMSFeeSchedule fees.Schedule `json:"omsFeeSchedule"`

	// TransactionID and CompletedAt are set once the cash is in.
	TransactionID string            `json:"transaction"`
	CreatedAt     time.Time         `json:"createdAt"`
	CompletedAt   time.Time         `json:"completedAt"`
	Metadata      map[string]string `json:"metadata"`
	// CancelledAt is set if [Service.Cancel] made the cash-in expire.
	CancelledAt time.Time `json:"cancelledAt,omitzero"`
}

// Location names a shop, by the ID and Reference of a retail.Location.
type Location struct {
	ID        string `json:"cashLocationId"`
	Reference string `json:"cashLocationReference"`
}

// Instructions are what to show the customer.
type Instructions struct {
	Code string `json:"code"`
	// ExpiresAt is the first instant at which the code cannot be paid.
	ExpiresAt       time.Time `json:"expiresAt"`
	LocationName    string    `json:"locationName"`
	LocationAddress string    `json:"locationAddress"`
}

// ResourceType returns [onramp.ResourceCashIn].
func (CashIn) ResourceType() onramp.ResourceType { return onramp.ResourceCashIn }

// MarshalJSON writes what is unset as null, and adds fixedAmountSide, which is
// always the source.
func (c CashIn) MarshalJSON() ([]byte, error) {
	type plain CashIn
	return json.Marshal(struct {
		plain
		FixedAmountSide string     `json:"fixedAmountSide"`
		Transaction     *string    `json:"transaction"`
		CompletedAt     *time.Time `json:"completedAt"`
	}{plain(c), "source", null.IfZero(c.TransactionID), null.IfZero(c.CompletedAt)})
}

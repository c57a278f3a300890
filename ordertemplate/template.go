// Package ordertemplate lets a customer buy crypto for an exact amount of cash,
// by showing a barcode at any shop of a retail network.
//
//	template, err := templates.Create(ctx, ordertemplate.CreateParams{
//		CustomerID:    customerID,
//		RetailNetwork: "greendot",
//		Amount:        decimal.NewFromInt(50),
//		Destination:   destination,
//	})
//	// Show template.Barcode to the customer.
//
// A network limits how many templates a customer has active. At the limit,
// creating one deletes the oldest in the same commit. A template is paid once;
// to buy again, or after it has expired, refresh it into a new one.
//
// [Service] stores templates. [StateMachine] and [Evict] are its rules alone, and
// need no store.
package ordertemplate

import (
	"cmp"
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/pricing"
)

// Template is a purchase that waits for its cash. Fees and rates are estimates
// until it is paid.
type Template struct {
	ID     string `json:"orderTemplateId"`
	Status Status `json:"status"`
	// Sealed templates cannot be updated.
	Sealed     bool   `json:"sealed"`
	CustomerID string `json:"customerId"`
	// RetailNetwork is the one whose tills take the barcode.
	RetailNetwork string `json:"provider"`
	Barcode       string `json:"barcode"`
	// StoreFee is what the shop charges on top of the cash, and TotalToBring is the
	// two together. Both are nil unless the network states such a fee.
	StoreFee     *onramp.Amount `json:"storeFee,omitempty"`
	TotalToBring *onramp.Amount `json:"totalToBring,omitempty"`

	Source         pricing.Source      `json:"source"`
	Destination    pricing.Destination `json:"destination"`
	SponsorGas     bool                `json:"sponsorGas"`
	SponsorGasCost *onramp.Amount      `json:"sponsorGasCost"`
	Rates          pricing.Rates       `json:"rates"`

	// DeveloperFees and OMSFeeSchedule are fixed at creation.
	DeveloperFees  []fees.Rule   `json:"developerFees"`
	OMSFeeSchedule fees.Schedule `json:"omsFeeSchedule"`

	// RefreshedFromID is the template that this one was refreshed from, if any.
	RefreshedFromID string `json:"refreshedFromOrderTemplateId"`
	// DeletedReason, RejectedReason and TransactionID each go with one final
	// status: DELETED, REJECTED and COMPLETED.
	DeletedReason  DeletedReason `json:"deletedReason"`
	RejectedReason string        `json:"rejectedReason"`
	TransactionID  string        `json:"transaction"`
	// Contradiction is set if the initiator has given two outcomes for this template.
	Contradiction *Contradiction `json:"contradiction,omitempty"`

	Metadata  map[string]string `json:"metadata"`
	CreatedAt time.Time         `json:"createdAt"`
	// ExpiresAt is the first instant at which the barcode cannot be paid.
	ExpiresAt time.Time `json:"expiresAt"`
	// HeldUntil is set while a till is taking payment. Until then, the template
	// can neither expire nor change.
	HeldUntil time.Time `json:"heldUntil,omitzero"`
}

// Contradiction is an initiator's answer that disagrees with the one on record.
// The customer may have been both paid and refunded, or neither.
type Contradiction struct {
	Outcome Outcome `json:"outcome"`
	// TransactionID goes with [Started].
	TransactionID string    `json:"transaction,omitempty"`
	At            time.Time `json:"at"`
}

// DeletedReason says who deleted a template.
type DeletedReason string

// The reasons for a deletion.
const (
	// DeletedByLimit made room for a newer template.
	DeletedByLimit DeletedReason = "limit"
	// DeletedByUser is a call of [Service.Delete].
	DeletedByUser DeletedReason = "user"
	// DeletedByOperator is a call of [Service.Cancel].
	DeletedByOperator DeletedReason = "operator"
)

// ResourceType returns [onramp.ResourceOrderTemplate].
func (Template) ResourceType() onramp.ResourceType { return onramp.ResourceOrderTemplate }

// CustomerView returns the template without what only operators may see.
func (t Template) CustomerView() Template { return audience.ForCustomers(t.ResourceType(), t) }

// MarshalJSON writes what is unset as null, and the id under both its names:
// orderTemplateId and transactionSystemRef.
func (t Template) MarshalJSON() ([]byte, error) {
	type plain Template
	return json.Marshal(struct {
		plain
		SystemRef      string         `json:"transactionSystemRef"`
		RefreshedFrom  *string        `json:"refreshedFromOrderTemplateId"`
		DeletedReason  *DeletedReason `json:"deletedReason"`
		RejectedReason *string        `json:"rejectedReason"`
		Transaction    *string        `json:"transaction"`
	}{
		plain(t), t.ID, null.IfZero(t.RefreshedFromID),
		null.IfZero(t.DeletedReason), null.IfZero(t.RejectedReason), null.IfZero(t.TransactionID),
	})
}

// UnmarshalJSON takes the id under either name.
func (t *Template) UnmarshalJSON(data []byte) error {
	type plain Template
	var in struct {
		plain
		SystemRef string `json:"transactionSystemRef"`
	}
	if err := json.Unmarshal(data, &in); err != nil {
		return err
	}
	*t = Template(in.plain)
	t.ID = cmp.Or(t.ID, in.SystemRef)
	return nil
}

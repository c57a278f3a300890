package transaction

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/audience"
	"github.com/onramp/onramp/internal/null"
	"github.com/onramp/onramp/pricing"
)

// Transaction is one purchase of crypto with cash, at a final price.
type Transaction struct {
	ID         string    `json:"id"`
	Status     Status    `json:"status"`
	SubStatus  SubStatus `json:"subStatus"`
	CustomerID string    `json:"customerId"`
	// One of CashInID and OrderTemplateID names what was paid, and DepositID the cash.
	CashInID        string `json:"cashIn"`
	OrderTemplateID string `json:"orderTemplate"`
	DepositID       string `json:"deposit"`

	Source         Source         `json:"source"`
	Destination    Destination    `json:"destination"`
	SponsorGas     bool           `json:"sponsorGas"`
	SponsorGasCost *onramp.Amount `json:"sponsorGasCost"`
	Rates          pricing.Rates  `json:"rates"`

	// EstimatedArrival is the deliverer's latest estimate, while processing.
	EstimatedArrival time.Time `json:"estimatedArrival"`
	// DeliveryReference is the deliverer's own reference, if it gave one.
	DeliveryReference string `json:"deliveryReference,omitempty"`
	// Sent is set if the deliverer sent something other than the Destination shows,
	// as it may have for this payment before a backup was restored.
	Sent *Sent `json:"sent,omitempty"`
	// Failure is set once the transaction has failed.
	Failure *Failure `json:"error"`
	Handling

	Metadata  map[string]string `json:"metadata"`
	CreatedAt time.Time         `json:"createdAt"`
	// UpdatedAt is the time of the latest event, other than a freeze, an unfreeze
	// or a contradiction.
	UpdatedAt time.Time `json:"updatedAt"`
}

// Source is the cash side of a transaction.
type Source struct {
	Asset   string `json:"asset"`
	Network string `json:"network"`
	pricing.Leg
}

// Destination is the crypto side of a transaction.
type Destination struct {
	onramp.Destination
	pricing.Leg
	// TxHash is the hash of the on-chain delivery, once completed.
	TxHash string `json:"txHash"`
}

// Failure says why a transaction failed.
type Failure struct {
	// Code is the deliverer's, or one of the constants here.
	Code    FailureCode `json:"code"`
	Message string      `json:"message"`
}

// FailureCode is the kind of a [Failure].
type FailureCode string

// The failures that the library knows.
const (
	// FailureReviewRejected is an operator's rejection.
	FailureReviewRejected FailureCode = "review_rejected"
	// FailureCancelled is a [Canceller]'s answer for a key that it has cancelled.
	FailureCancelled FailureCode = "cancelled"
	// FailureNotDelivered is what a customer is told of every failure.
	FailureNotDelivered FailureCode = "not_delivered"
)

// ResourceType returns [onramp.ResourceTransaction].
func (Transaction) ResourceType() onramp.ResourceType { return onramp.ResourceTransaction }

// CustomerView returns the transaction with no trace of a review or a freeze, for
// customers and support staff. A held transaction looks like any other that is
// processing, and all failures look alike.
func (t Transaction) CustomerView() Transaction {
	t = audience.ForCustomers(t.ResourceType(), t)
	if t.Status == StatusProcessing {
		t.SubStatus, t.UpdatedAt = SubStatusFundsPulled, t.CreatedAt
	}
	if t.Failure != nil {
		t.Failure = &Failure{Code: FailureNotDelivered, Message: "The purchase could not be completed. The cash is refunded at the shop."}
	}
	return t
}

// MarshalJSON writes what is unset as null, and adds the fields that are the
// same for every cash purchase.
func (t Transaction) MarshalJSON() ([]byte, error) {
	type plain Transaction
	type source struct {
		Source
		TxHash *string `json:"txHash"`
	}
	type destination struct {
		Destination
		TxHash *string `json:"txHash"`
	}
	var frozen *bool // that the field exists is itself kept from customers
	if t.Handling != (Handling{}) {
		frozen = &t.Frozen
	}
	return json.Marshal(struct {
		plain
		Object           string      `json:"object"`
		Type             string      `json:"type"`
		SubStatus        *SubStatus  `json:"subStatus"`
		CashIn           *string     `json:"cashIn"`
		OrderTemplate    *string     `json:"orderTemplate"`
		QuoteID          *string     `json:"quoteId"`
		DepositAddress   *string     `json:"depositAddress"`
		VirtualAccount   *string     `json:"virtualAccount"`
		Source           source      `json:"source"`
		Destination      destination `json:"destination"`
		FixedAmountSide  string      `json:"fixedAmountSide"`
		EstimatedArrival *time.Time  `json:"estimatedArrival"`
		Frozen           *bool       `json:"frozen,omitempty"`
	}{
		plain:            plain(t),
		Object:           "transaction",
		Type:             "fiatToCrypto",
		SubStatus:        null.IfZero(t.SubStatus),
		CashIn:           null.IfZero(t.CashInID),
		OrderTemplate:    null.IfZero(t.OrderTemplateID),
		Source:           source{Source: t.Source},
		Destination:      destination{t.Destination, null.IfZero(t.Destination.TxHash)},
		FixedAmountSide:  "source",
		EstimatedArrival: null.IfZero(t.EstimatedArrival),
		Frozen:           frozen,
	})
}

package transaction

import "time"

// Handling is the part of a [Transaction] that only operators and compliance
// staff may see. It is empty in a [Transaction.CustomerView], and in the events
// that customers can also get.
type Handling struct {
	// DeliveryKey is the [Delivery.Key].
	DeliveryKey string `json:"deliveryKey,omitempty"`
	// Frozen refuses every action but [Service.Unfreeze].
	Frozen bool `json:"frozen"`

	// ReviewCause and ReviewReason say why the transaction is under review. The
	// note of an operator's hold is in the underReview event.
	ReviewCause  ReviewCause `json:"reviewCause,omitempty"`
	ReviewReason string      `json:"reviewReason,omitempty"`
	// VoidRefused means that the till tried to void the payment before or during
	// a review. The store may have handed the cash back.
	VoidRefused bool `json:"voidRefused,omitempty"`
	// ClearedAt is when delivery was first allowed.
	ClearedAt time.Time `json:"clearedAt,omitzero"`
	// DeliveryCancelled means that the deliverer will never send under the key.
	// Approving the transaction then leads to a refund.
	DeliveryCancelled bool `json:"deliveryCancelled,omitempty"`
	// Contradiction is set if a provider has given two outcomes for the purchase.
	// [Service.CompleteRefund] then needs the override.
	Contradiction *Contradiction `json:"contradiction,omitempty"`

	// Attempts counts the calls to the screener or the deliverer that have not
	// finished the current step. LastError is the error of the latest, if any.
	Attempts      int       `json:"attempts,omitempty"`
	LastError     string    `json:"lastError,omitempty"`
	NextAttemptAt time.Time `json:"nextAttemptAt,omitzero"`
}

// ReviewCause says who put a transaction under review. More may be added.
type ReviewCause string

// The causes of a review.
const (
	// ReviewByScreener is a [Screener] that answered [Hold].
	ReviewByScreener ReviewCause = "screener"
	// ReviewByKYC is a customer who no longer passed KYC when screened again.
	ReviewByKYC ReviewCause = "kyc"
	// ReviewByOperator is [Service.Hold].
	ReviewByOperator ReviewCause = "operator"
	// ReviewByVoid is a till that tried to void the payment.
	ReviewByVoid ReviewCause = "void"
	// ReviewByDeliverer is a [Deliverer] that answered [NeedsReview].
	ReviewByDeliverer ReviewCause = "deliverer"
	// ReviewByInitiator is an order template's initiator that contradicted itself.
	ReviewByInitiator ReviewCause = "initiator"
)

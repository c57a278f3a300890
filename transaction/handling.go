package transaction

import "time"

// Handling is the part of a [Transaction] that only operators and compliance
// staff may see. It is empty in a [Transaction.CustomerView], and in the events
// that customers can also get.
type Handling struct {
	// DeliveryKey is the [Delivery.Key].
	DeliveryKey string `json:"deliveryKey,omitempty"`
	// Deliverer is the name of the deliverer that was asked, once one has been.
	Deliverer string `json:"deliverer,omitempty"`
	// Paused means that the delivery waits for [onramp.Core.Resume].
	Paused bool `json:"paused,omitempty"`
	// Frozen refuses every action but [Service.Unfreeze].
	Frozen bool `json:"frozen"`

	// ReviewCause and ReviewReason say why the transaction is under review. The
	// note of an operator's hold is in the underReview event.
	ReviewCause  ReviewCause `json:"reviewCause,omitempty"`
	ReviewReason string      `json:"reviewReason,omitempty"`
	// VoidRefused means that the till tried to void the payment, or that the retail
	// network reversed it. The shop may have handed the cash back.
	VoidRefused bool `json:"voidRefused,omitempty"`
	// ClearedAt is when delivery was first allowed.
	ClearedAt time.Time `json:"clearedAt,omitzero"`
	// DeliveryCancelled means that the deliverer will never send under the key.
	// Approving the transaction then leads to a refund.
	DeliveryCancelled bool `json:"deliveryCancelled,omitempty"`
	// Contradiction is set if a provider has given two outcomes for the purchase.
	Contradiction *Contradiction `json:"contradiction,omitempty"`
	// DeliveredAfterFailure marks a completed transaction that had failed first, and
	// RefundPaid one whose customer got the refund as well.
	DeliveredAfterFailure bool `json:"deliveredAfterFailure,omitempty"`
	RefundPaid            bool `json:"refundPaid,omitempty"`
	// RefundWarning says why the customer of a failed transaction may have the cash or
	// the crypto already. [Service.CompleteRefund] then needs the override.
	RefundWarning string `json:"refundWarning,omitempty"`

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
	// ReviewByKYC is a customer who no longer passed KYC after the code was issued.
	ReviewByKYC ReviewCause = "kyc"
	// ReviewByOperator is [Service.Hold].
	ReviewByOperator ReviewCause = "operator"
	// ReviewByVoid is a payment that was voided or reversed.
	ReviewByVoid ReviewCause = "void"
	// ReviewByDeliverer is a [Deliverer] that answered [NeedsReview].
	ReviewByDeliverer ReviewCause = "deliverer"
	// ReviewByInitiator is an order template's initiator that contradicted itself.
	ReviewByInitiator ReviewCause = "initiator"
)

// Provider names a provider that gives a purchase its outcome.
type Provider string

// The providers that can contradict themselves.
const (
	ProviderDeliverer Provider = "deliverer"
	// ProviderInitiator is the initiator of an order template.
	ProviderInitiator Provider = "initiator"
)

// Contradiction is a provider's answer that disagrees with the one on record.
type Contradiction struct {
	Provider Provider `json:"provider"`
	// Outcome is the later answer, in that provider's own terms.
	Outcome Outcome   `json:"outcome"`
	TxHash  string    `json:"txHash,omitempty"`
	At      time.Time `json:"at"`
}

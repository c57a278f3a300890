package transaction

import (
	"context"
	"math/big"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
)

// Deliverer sends crypto: the host's custodian, exchange or hot wallet.
type Deliverer interface {
	// Deliver is called again, with the same key, after an error, a time-out or
	// [Pending], and may be called twice at once. It must send at most once for
	// a key, and answer a known key with that delivery's outcome before it
	// validates anything.
	//
	// An error always means that the outcome is unknown. Answer [Failed] only
	// if nothing was or ever will be sent under the key: the customer is then
	// refunded.
	Deliver(ctx context.Context, delivery Delivery) (DeliveryResult, error)
}

// Finder is a [Deliverer] that can look a delivery up. It is asked before a review
// is rejected or a refund is confirmed, since records that were restored from a
// backup may have forgotten a delivery.
type Finder interface {
	// FindDelivery changes nothing. It returns what Deliver would answer for a
	// known key, and [onramp.ErrNotFound] for an unknown one.
	FindDelivery(ctx context.Context, key string) (DeliveryResult, error)
}

// Canceller is a [Deliverer] that can stop a delivery. It is asked before cash is
// handed back. Without it that needs the override, and a transaction that is held
// after the deliverer was asked can only be approved.
type Canceller interface {
	// CancelDelivery answers [Failed] once nothing was or ever will be sent under
	// the key, [Delivered] if it is too late, and [Pending] while it cannot tell.
	// It may be called again, and at the same time as Deliver.
	//
	// A cancel must be durable, even for a key that is unknown: a Deliver call
	// may still be on its way. Every answer for a cancelled key is Failed, with
	// the code [FailureCancelled].
	CancelDelivery(ctx context.Context, key string) (DeliveryResult, error)
}

// Namer is a [Deliverer] that names itself. A delivery stays with the name that
// was first asked for it, so that two deliverers never both pay.
type Namer interface {
	// DelivererName is stored. It is the same in every process and after every
	// restart, and differs between deliverers that do not share their keys.
	DelivererName() string
}

// Delivery is an instruction to send crypto.
type Delivery struct {
	// Key is the idempotency key, of 30 characters. It derives from what is paid
	// for, so after a backup is restored a known key may come again with another
	// id, Amount or Destination.
	Key string
	// One of TransactionID and PayoutID is set. A payout has no CustomerID.
	TransactionID string
	PayoutID      string
	CustomerID    string
	Destination   onramp.Destination
	// Amount is what must arrive, and BaseUnits is the same in the asset's
	// smallest unit. Gas has already been charged or sponsored.
	Amount    decimal.Decimal
	BaseUnits *big.Int
	Metadata  map[string]string
}

// Outcome is a deliverer's answer. Any other value counts as unknown.
type Outcome string

// The outcomes of a delivery.
const (
	// Delivered means that the crypto has arrived.
	Delivered Outcome = "delivered"
	// Pending means that the deliverer has accepted the delivery, and will finish
	// it unasked. The transaction is not screened again after that.
	Pending Outcome = "pending"
	// Failed means that nothing was or ever will be sent under the key.
	Failed Outcome = "failed"
	// NeedsReview puts the transaction under review, as when a token's issuer has
	// blocked the destination. After an approval, Deliver is called again.
	NeedsReview Outcome = "needs_review"
)

// DeliveryResult is what became of a [Delivery]. Text is cut to 255 bytes.
type DeliveryResult struct {
	Outcome Outcome
	// Reference is the deliverer's own id for the delivery, and is optional.
	Reference string
	// TxHash goes with [Delivered].
	TxHash string
	// Sent goes with [Delivered], and is what the books record. Without it, a
	// purchase is booked as it was asked for, and a payout does not complete.
	Sent Sent
	// EstimatedArrival may go with [Pending].
	EstimatedArrival time.Time
	// Failure goes with [Failed]. With [NeedsReview], its Message is the reason.
	Failure Failure
}

// Sent is what really went out under a key: the first [Delivery] that had the
// key, whatever a later one asks for.
type Sent struct {
	// Asset and Network may be left empty by a deliverer that has only one.
	Asset   string `json:"asset"`
	Network string `json:"network"`
	// Amount is in whole tokens, like [Delivery.Amount].
	Amount decimal.Decimal `json:"amount"`
}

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

// Delivery is an instruction to send crypto.
type Delivery struct {
	// Key is the idempotency key, which is also the transaction's id.
	Key         string
	CustomerID  string
	Destination onramp.Destination
	// Amount is what must arrive, and BaseUnits is the same in the asset's
	// smallest unit. Gas has already been charged or sponsored.
	Amount    decimal.Decimal
	BaseUnits *big.Int
	Metadata  map[string]string
}

// Outcome is a deliverer's answer. Any value but these three counts as unknown.
type Outcome string

// The outcomes of a delivery.
const (
	Delivered Outcome = "delivered"
	Pending   Outcome = "pending"
	Failed    Outcome = "failed"
)

// DeliveryResult is what became of a [Delivery]. Text is cut to 255 bytes.
type DeliveryResult struct {
	Outcome Outcome
	// Reference is the deliverer's own id for the delivery, and is optional.
	Reference string
	// TxHash goes with [Delivered].
	TxHash string
	// EstimatedArrival may go with [Pending].
	EstimatedArrival time.Time
	// Failure goes with [Failed].
	Failure Failure
}

// Screener is the host's compliance check, made before any delivery is tried.
type Screener interface {
	// Screen changes nothing, and is asked again after an error. Until it has
	// answered, nothing is delivered.
	Screen(ctx context.Context, transaction Transaction) (ScreeningResult, error)
}

// ScreeningResult is what a [Screener] made of a transaction.
type ScreeningResult struct {
	Verdict Verdict
	// Reason may go with [Hold], for the operator. It becomes the note of the
	// underReview event, cut to 255 bytes.
	Reason string
}

// Verdict is a screener's answer. Any value but these two counts as no answer.
type Verdict string

// The verdicts.
const (
	// Clear lets the delivery go ahead.
	Clear Verdict = "clear"
	// Hold waits for [Service.Approve] or [Service.Reject].
	Hold Verdict = "hold"
)

// Package payout sends the money that leaves without a purchase: fees to their wallets,
// card money back to its sender, and sweeps to the host's treasury.
//
//	payouts, err := payout.New(core, payout.Config{
//		Fees: &payout.Fees{Pricer: pricer, Asset: "usdc", Network: "polygon", Minimum: decimal.NewFromInt(25)},
//	})
//
// A [Payout] goes the way of a purchase, through the screener and the deliverers of
// transaction.New, and waits while deliveries are paused. Its key derives from what a
// restored backup cannot change, so it is never sent twice. It completes when the
// deliverer states what it really sent. The books record that amount, and any
// difference stays owed, as all of it does if the payout fails.
package payout

import (
	"encoding/json"
	"time"

	"github.com/onramp/onramp"
)

// Payout is one transfer to one payee. It is for staff who may read reviews.
type Payout struct {
	ID        string    `json:"id"`
	Reason    Reason    `json:"reason"`
	Status    Status    `json:"status"`
	SubStatus SubStatus `json:"subStatus,omitempty"`
	// Payee is a wallet id or an address.
	Payee string `json:"payee"`
	// Asset is the token, such as "usdc", and Network is its chain.
	Asset   string `json:"asset"`
	Network string `json:"network"`
	// Amount is what is to be sent, and once completed what was sent.
	Amount onramp.Amount `json:"amount"`
	// Requested is set if the deliverer sent something else, as it may have under
	// this key before a backup was restored.
	Requested *Money `json:"requested,omitempty"`
	// Fees are the fees that it pays, in the currency of the cash.
	Fees *Money `json:"fees,omitempty"`
	// SourceID names the [FeeAccount] or the card payment that the money is owed from.
	SourceID string `json:"source,omitempty"`
	TxHash   string `json:"txHash,omitempty"`
	// Failure is set while the payout is failed.
	Failure *Failure `json:"error,omitempty"`
	// Contradicted means that the deliverer gave two outcomes, or sent another asset.
	Contradicted bool `json:"contradicted,omitempty"`

	// ReviewCause is "screener", "deliverer" or "operator" while under review.
	ReviewCause  string `json:"reviewCause,omitempty"`
	ReviewReason string `json:"reviewReason,omitempty"`
	// Paused means that it waits for [onramp.Core.Resume].
	Paused bool `json:"paused,omitempty"`
	// DeliveryKey is the idempotency key that the deliverer gets.
	DeliveryKey string `json:"deliveryKey"`
	// Deliverer is the name of the deliverer that was asked, and DeliveryReference
	// that deliverer's own id for the payout.
	Deliverer         string `json:"deliverer,omitempty"`
	DeliveryReference string `json:"deliveryReference,omitempty"`
	// Attempts, LastError and NextAttemptAt show how the worker's calls to the
	// screener or the deliverer are going.
	Attempts      int       `json:"attempts,omitempty"`
	LastError     string    `json:"lastError,omitempty"`
	NextAttemptAt time.Time `json:"nextAttemptAt,omitzero"`

	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

// Money is an amount of a currency or a token.
type Money struct {
	Asset  string        `json:"asset"`
	Amount onramp.Amount `json:"amount"`
}

// Failure says why a payout failed.
type Failure struct {
	// Code is the deliverer's, or "review_rejected".
	Code    string `json:"code"`
	Message string `json:"message"`
}

// Reason says why money goes out.
type Reason string

// The reasons.
const (
	// ReasonFees pays a wallet what it has earned on completed purchases.
	ReasonFees Reason = "fees"
	// ReasonCardReturn returns money of a card payment to its sender.
	ReasonCardReturn Reason = "card_return"
	// ReasonTreasury moves the host's own money to one of [Config.Treasury].
	ReasonTreasury Reason = "treasury"
)

// ResourceType returns [onramp.ResourcePayout].
func (Payout) ResourceType() onramp.ResourceType { return onramp.ResourcePayout }

// MarshalJSON adds the object's type.
func (p Payout) MarshalJSON() ([]byte, error) {
	type plain Payout
	return json.Marshal(struct {
		plain
		Object onramp.ResourceType `json:"object"`
	}{plain(p), p.ResourceType()})
}

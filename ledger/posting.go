package ledger

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
)

// Posting is one double entry.
type Posting = onramp.Posting

// PostingType says what a posting records. More may be added.
type PostingType = onramp.PostingType

// The postings of cash and of purchases.
const (
	PostingCashReceived PostingType = books.CashReceived
	// PostingCashApplied takes unapplied cash off the network's account when a
	// transaction starts, as that transaction posts the same cash as received.
	PostingCashApplied  PostingType = books.CashApplied
	PostingCashReturned PostingType = books.CashReturned
	// PostingInitiated is cash for a purchase that the host's initiator started.
	PostingInitiated  PostingType = books.Initiated
	PostingFee        PostingType = books.Fee
	PostingGas        PostingType = books.GasCollected
	PostingConversion PostingType = books.Converted
	PostingDelivery   PostingType = books.Delivery
	PostingRefundDue  PostingType = books.RefundDue
	PostingRefundPaid PostingType = books.RefundPaid
)

// The postings of card payments.
const (
	PostingCardReceived PostingType = books.CardReceived
	PostingCardApplied  PostingType = books.CardApplied
	// PostingCardRefunded is the payment of a refunded order, which is now owed.
	PostingCardRefunded PostingType = books.CardRefunded
	PostingCardReturned PostingType = books.CardReturned
)

// The other postings.
const (
	PostingFreeze   PostingType = books.Freeze
	PostingUnfreeze PostingType = books.Unfreeze
	// PostingGasPaid is the gas of one of the hot wallet's final transactions.
	PostingGasPaid    PostingType = books.GasPaid
	PostingRemittance PostingType = books.Remittance
	PostingCommission PostingType = books.Commissioned
	// PostingCorrection undoes a remittance, a commission or an adjustment.
	PostingCorrection PostingType = books.Correction
	// PostingAdjustment is the entry that resolved a settlement's break.
	PostingAdjustment PostingType = books.Adjustment
	// PostingLoss is a purchase that was both delivered and refunded.
	PostingLoss PostingType = books.LossBooked
	// PostingPayoutSent is a payout that has completed.
	PostingPayoutSent PostingType = books.PayoutSent
	// PostingManual is an operator's [Entry].
	PostingManual PostingType = books.Manual
)

func touches(p Posting, filter Account) bool {
	return selects(filter, p.Debit) || selects(filter, p.Credit)
}

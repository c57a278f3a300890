package port

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/delivery"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Transactions is the port of package transaction.
type Transactions interface {
	// Screens reports whether this process has a screener.
	Screens() bool
	// Delivers reports whether this process has a deliverer for an asset.
	Delivers(asset, network string) bool
	// Providers returns the host's deliverer for an asset, if it has one, and its
	// screener, so that the till can ask those that are policies too.
	Providers(asset, network string) []any
	// Start adds a transaction for cash that has been taken, and returns its id.
	Start(u *write.Unit, funding Funding) (string, error)
	// NoteVoid tells a transaction that the till tried to void its cash. An
	// unfinished one goes under review, and a refund then needs the override. An
	// unknown id is ignored.
	NoteVoid(u *write.Unit, id string) error
	// ClearVoid takes NoteVoid back. A review that it began is left to a person.
	ClearVoid(u *write.Unit, id string) error
	// Delivered reports whether a transaction has completed. One that completes
	// after a void that nobody has approved calls the till's NoteDelivered.
	Delivered(u *write.Unit, id string) (bool, error)
	// CanCancel reports whether every deliverer can cancel a delivery.
	CanCancel() bool
	// CancelPayment cancels a payment's delivery key at every deliverer, or looks it
	// up at one that cannot cancel. It returns nil once no crypto was or will be
	// sent, and otherwise outcome_unknown or already_delivered.
	CancelPayment(u *write.Unit, payment Payment) error
	// KeyFailed looks a payment's key up at every deliverer, and reports whether one has
	// failed it and none has sent or may send. Its error is outcome_unknown.
	KeyFailed(u *write.Unit, payment Payment) (bool, error)
	// CheckElsewhere refuses to let a payment buy an asset if the deliverer of any
	// other has sent, or may yet send, crypto for it.
	CheckElsewhere(u *write.Unit, payment Payment, asset, network string) error
	// NoteContradiction tells a transaction that its template's initiator has since
	// given another outcome, so the host's own system may deliver too. If it is
	// processing, it goes under review. An unknown id is ignored.
	NoteContradiction(u *write.Unit, id, outcome string) error
	// Refunded reports whether a transaction has failed, so that its cash is or will be handed back.
	Refunded(u *write.Unit, id string) (bool, error)
	// Wake has the deliverer asked about a transaction or a payout at once, without an event.
	// It ignores one that is unknown, or not being delivered.
	Wake(u *write.Unit, id string) error
	// Reopen is Wake for a delivery that the deliverer had accepted, and has put
	// back to wait. It is then screened again like one that was never accepted.
	Reopen(u *write.Unit, id string) error
	// EarlierFees returns the earnings that were never stored as records, of a page of
	// completed transactions below a cursor. Next is empty after the last page.
	EarlierFees(u *write.Unit, cursor string) (earnings []*Earning, next string, err error)
	// Settings returns the deliverers and the times that payouts share.
	Settings() delivery.Settings
	// ScreenPayout returns the screener's objection, unless an operator has approved it.
	ScreenPayout(u *write.Unit, payout delivery.Record) (delivery.Review, error)
	// Promised sums up the crypto of the processing transactions for an asset.
	Promised(ctx context.Context, asset, network string) (Promised, error)
}

// Promised is crypto that is paid for and not yet delivered. It leaves out what
// is frozen, which may never be sent.
type Promised struct {
	// UnderReview is the part of Total that waits for a person.
	Total, UnderReview decimal.Decimal
	Count              int
}

// Funding is cash that is to become crypto.
type Funding struct {
	Order     purchase.Order
	Price     purchase.Price
	Origin    Resource
	DepositID string
	Payment   Payment
	// Screen says that the process which issued the code had a screener.
	Screen bool
	// VoidRefused starts the transaction under review, as NoteVoid would put it.
	VoidRefused bool
	// VoidOverridden says that an operator applied the cash in spite of a void.
	VoidOverridden bool
	// CheckCustomer has the worker check the customer's KYC before it delivers.
	CheckCustomer bool
}

// Payment is the till's message that reported the cash. Delivery keys derive
// from it, so a repeated message must give the same values in every release.
type Payment struct {
	Network, Reference string
	// Code is bare: without spaces, hyphens or a scanner's prefix.
	Code   string
	Amount decimal.Decimal
}

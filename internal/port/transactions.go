package port

import (
	"context"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/purchase"
	"github.com/onramp/onramp/internal/write"
)

// Transactions is the port of package transaction.
type Transactions interface {
	// Screens reports whether this process has a screener.
	Screens() bool
	// Providers returns the host's deliverer for an asset, if it has one, and its
	// screener, so that the till can ask those that are policies too.
	Providers(asset, network string) []any
	// Start adds a transaction for cash that has been taken, and returns its id.
	Start(u *write.Unit, funding Funding) (string, error)
	// NoteVoid tells a transaction that the till tried to void its cash. An
	// unfinished one goes under review, and a refund then needs the override. An
	// unknown id is ignored.
	NoteVoid(u *write.Unit, id string) error
	// Delivered reports whether a transaction has completed. For one that completes
	// after NoteVoid, and that nobody approved since, see [VoidWatcher].
	Delivered(u *write.Unit, id string) (bool, error)
	// CheckCancel refuses, without asking anyone, what CancelPayment is sure to
	// refuse: a host's transaction, and a deliverer that cannot cancel unless the
	// audit has the override.
	CheckCancel(u *write.Unit, audit onramp.Audit) error
	// CancelPayment cancels a payment's delivery key at every deliverer, which
	// cannot be undone. It returns nil once no crypto was or will be sent, and
	// otherwise outcome_unknown, already_delivered or what CheckCancel returns.
	CancelPayment(u *write.Unit, payment Payment, audit onramp.Audit) error
	// NoteContradiction tells a transaction that its template's initiator has since
	// given another outcome, so the host's own system may deliver too. If it is
	// processing, it goes under review. An unknown id is ignored.
	NoteContradiction(u *write.Unit, id, outcome string) error
	// CheckUndelivered refuses to let a payment's cash be handed back if the
	// deliverer's look-up knows of crypto that was, or may yet be, sent for it.
	CheckUndelivered(u *write.Unit, payment Payment) error
	// Wake has the deliverer asked about a transaction at once, without an event.
	// It ignores one that is unknown, or not being delivered.
	Wake(u *write.Unit, id string) error
	// Reopen is Wake for a delivery that the deliverer had accepted, and has put
	// back to wait. It is then screened again like one that was never accepted.
	Reopen(u *write.Unit, id string) error
	// Promised sums up the crypto of the processing transactions for an asset.
	Promised(ctx context.Context, asset, network string) (total decimal.Decimal, count int, err error)
}

// VoidWatcher is the part of the retail service's port that transactions call.
type VoidWatcher interface {
	// NoteVoidedDelivery tells a deposit that its crypto went out in spite of a void.
	NoteVoidedDelivery(u *write.Unit, depositID string) error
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
	// Ineligible starts it under review, as its customer no longer passes KYC.
	Ineligible bool
	// Applied says that an operator chose what the cash buys. Its key is then looked
	// up at every deliverer, since it may have bought another asset before a restore.
	Applied bool
}

// Payment is the till's message that reported the cash. Delivery keys derive
// from it, so a repeated message must give the same values in every release.
type Payment struct {
	Network, Reference string
	// Code is bare: without spaces, hyphens or a scanner's prefix.
	Code   string
	Amount decimal.Decimal
}

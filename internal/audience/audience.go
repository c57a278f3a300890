// Package audience is the one table of who may see each event, queue and field. Telling
// a customer about a compliance review can be an offence, so whatever the table
// lacks is shown only to those who may read reviews. The tables are never written to.
package audience

import "slices"

// Audience is the widest circle that may see something. Each includes the ones before it.
type Audience int

// The audiences. In an [Event], zero stands for a default.
const (
	// Reviewers may read reviews and freezes: the host, operators and compliance.
	Reviewers Audience = iota + 1
	// Support talks to customers, so it must know nothing that would tip one off.
	Support
	Customers
)

// Includes reports whether a reader is within the audience.
func (a Audience) Includes(reader Audience) bool { return reader <= a }

// Event says who sees an event, and how the library treats it.
type Event struct {
	Name   string
	SeenBy Audience
	// Actor and Note narrow who sees those two, which by default is Support.
	Actor, Note Audience
	// NeedsPerson has the event logged as a warning.
	NeedsPerson bool
	// Compliance makes the note a compliance record, which an erasure keeps by default.
	Compliance bool
}

// Events returns every event.
func Events() []Event { return slices.Clone(events[:]) }

// OfEvent describes an event.
func OfEvent(name string) Event {
	for i := range events {
		if events[i].Name == name {
			return events[i]
		}
	}
	return Event{Name: name, SeenBy: Reviewers}
}

// OfQueue says who may see a queue. One that could reveal a review or a freeze,
// by what it lists or by what it leaves out, is not listed here.
func OfQueue(name string) Audience {
	if slices.Contains(supportQueues[:], name) {
		return Support
	}
	return Reviewers
}

var supportQueues = [...]string{
	"unapplied_cash",
	"received_cash",
	"voided_purchases",
	"refunds_owed",
	"card_money_owed",
	"card_returns_unsent",
	"late_initiations",
	"stalled_scans",
	"wallet_alerts",
	"breaks",
	"stalled_imports",
	"unreadable_records",
	"approvals",
	"opening_fees",
}

var events = [...]Event{
	{Name: "cash_in.created", SeenBy: Customers},
	{Name: "cash_in.refreshed", SeenBy: Customers},
	{Name: "cash_in.completed", SeenBy: Customers},
	{Name: "cash_in.expired", SeenBy: Customers},

	{Name: "transaction.fiatToCrypto.processing", SeenBy: Customers, Actor: Reviewers, Note: Reviewers},
	{Name: "transaction.fiatToCrypto.underReview", SeenBy: Reviewers, Compliance: true},
	{Name: "transaction.fiatToCrypto.reviewApproved", SeenBy: Reviewers, Compliance: true},
	{Name: "transaction.fiatToCrypto.delayed", SeenBy: Reviewers, NeedsPerson: true},
	{Name: "transaction.fiatToCrypto.completed", SeenBy: Customers, Actor: Reviewers, Note: Reviewers},
	{Name: "transaction.fiatToCrypto.failed", SeenBy: Customers, Actor: Reviewers, Note: Reviewers, NeedsPerson: true, Compliance: true}, // whoever fails one has rejected a review
	{Name: "transaction.fiatToCrypto.refundCompleted", SeenBy: Customers, Actor: Reviewers, Note: Reviewers},
	{Name: "transaction.fiatToCrypto.contradicted", SeenBy: Reviewers, NeedsPerson: true},
	{Name: "transaction.fiatToCrypto.frozen", SeenBy: Reviewers, Compliance: true},
	{Name: "transaction.fiatToCrypto.unfrozen", SeenBy: Reviewers, Compliance: true},
	{Name: "transaction.fiatToCrypto.retried", SeenBy: Reviewers},
	{Name: "transaction.fiatToCrypto.reassigned", SeenBy: Reviewers},
	{Name: "transaction.fiatToCrypto.contradictionResolved", SeenBy: Reviewers},

	{Name: "payout.processing", SeenBy: Reviewers}, // every payout's events say whether it is under review
	{Name: "payout.underReview", SeenBy: Reviewers, NeedsPerson: true, Compliance: true},
	{Name: "payout.reviewApproved", SeenBy: Reviewers, Compliance: true},
	{Name: "payout.delayed", SeenBy: Reviewers, NeedsPerson: true},
	{Name: "payout.retried", SeenBy: Reviewers},
	{Name: "payout.reassigned", SeenBy: Reviewers},
	{Name: "payout.completed", SeenBy: Reviewers},
	{Name: "payout.failed", SeenBy: Reviewers, NeedsPerson: true, Compliance: true},
	{Name: "payout.contradicted", SeenBy: Reviewers, NeedsPerson: true},
	{Name: "payout.dismissed", SeenBy: Reviewers},

	{Name: "fee_account.openingPaid", SeenBy: Support},
	{Name: "fee_account.openingCleared", SeenBy: Support},

	{Name: "order_template.created", SeenBy: Customers},
	{Name: "order_template.updated", SeenBy: Customers},
	{Name: "order_template.consumed", SeenBy: Customers},
	{Name: "order_template.delayed", SeenBy: Support, NeedsPerson: true},
	{Name: "order_template.completed", SeenBy: Customers},
	{Name: "order_template.rejected", SeenBy: Customers},
	{Name: "order_template.expired", SeenBy: Customers},
	{Name: "order_template.deleted", SeenBy: Customers},
	{Name: "order_template.contradicted", SeenBy: Support, NeedsPerson: true},

	{Name: "deposit.authorized", SeenBy: Customers},
	{Name: "deposit.declined", SeenBy: Customers, Note: Reviewers}, // the note is a policy's reason, such as a sanctions hit
	{Name: "deposit.voided", SeenBy: Customers},
	{Name: "deposit.lapsed", SeenBy: Customers},
	{Name: "deposit.applied", SeenBy: Customers},
	{Name: "deposit.unapplied", SeenBy: Customers, Note: Reviewers, NeedsPerson: true},
	{Name: "deposit.returned", SeenBy: Customers},
	{Name: "deposit.voidRefused", SeenBy: Support, NeedsPerson: true},
	{Name: "deposit.received", SeenBy: Customers},
	{Name: "deposit.reversed", SeenBy: Support, NeedsPerson: true},
	{Name: "deposit.reinstated", SeenBy: Support},
	{Name: "deposit.voidResolved", SeenBy: Support},
	{Name: "deposit.frozen", SeenBy: Reviewers, Compliance: true},
	{Name: "deposit.unfrozen", SeenBy: Reviewers, Compliance: true},

	{Name: "card_order.created", SeenBy: Customers},
	{Name: "card_order.updated", SeenBy: Customers},
	{Name: "card_order.transactionComplete", SeenBy: Customers},
	{Name: "card_order.confirmationRequired", SeenBy: Customers},
	{Name: "card_order.ready", SeenBy: Customers},
	{Name: "card_order.cardCreated", SeenBy: Customers},
	{Name: "card_order.cardActivated", SeenBy: Customers},
	{Name: "card_order.cancelled", SeenBy: Customers},
	{Name: "card_order.failed", SeenBy: Customers},
	{Name: "card_order.contradicted", SeenBy: Support, NeedsPerson: true},
	{Name: "card_order.watchEnded", SeenBy: Support, NeedsPerson: true},

	{Name: "card_payment.applied", SeenBy: Customers},
	{Name: "card_payment.unapplied", SeenBy: Customers, NeedsPerson: true},
	{Name: "card_payment.owed", SeenBy: Customers},
	{Name: "card_payment.updated", SeenBy: Customers},
	{Name: "card_payment.returned", SeenBy: Customers},
	{Name: "card_payment.returnSent", SeenBy: Customers},
	{Name: "card_payment.frozen", SeenBy: Reviewers, Compliance: true},
	{Name: "card_payment.unfrozen", SeenBy: Reviewers, Compliance: true},

	{Name: "pause.started", SeenBy: Support},
	{Name: "pause.ended", SeenBy: Support},

	{Name: "erasure.started", SeenBy: Support},
	{Name: "erasure.finished", SeenBy: Support},

	{Name: "damage.found", SeenBy: Support, NeedsPerson: true},
	{Name: "damage.cleared", SeenBy: Support},

	{Name: "approval.requested", SeenBy: Support, NeedsPerson: true},
	{Name: "approval.granted", SeenBy: Support},
	{Name: "approval.declined", SeenBy: Support},
	{Name: "approval.lapsed", SeenBy: Support},

	{Name: "wallet.alert", SeenBy: Support, NeedsPerson: true},
	{Name: "wallet.alertCleared", SeenBy: Support},
	{Name: "wallet.halted", SeenBy: Support, NeedsPerson: true},
	{Name: "wallet.adopted", SeenBy: Support},
	{Name: "wallet.dismissed", SeenBy: Support},
	{Name: "wallet.resumed", SeenBy: Support},

	{Name: "settlement.imported", SeenBy: Support},
	{Name: "settlement.stalled", SeenBy: Support, NeedsPerson: true},
	{Name: "settlement.paid", SeenBy: Support},
	{Name: "settlement.corrected", SeenBy: Support},
	{Name: "settlement.withdrawn", SeenBy: Support},

	{Name: "break.opened", SeenBy: Support, NeedsPerson: true},
	{Name: "break.resolved", SeenBy: Support},

	{Name: "ledger.reopened", SeenBy: Support, NeedsPerson: true},

	{Name: "ledger_entry.recorded", SeenBy: Reviewers}, // it may name the account of frozen money
}

package onramp

import (
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/kernel"
)

// EventName says what happened to a resource. More may be added.
type EventName string

// The events of a cash-in.
const (
	EventCashInCreated   EventName = "cash_in.created"
	EventCashInRefreshed EventName = "cash_in.refreshed"
	EventCashInCompleted EventName = "cash_in.completed"
	EventCashInExpired   EventName = "cash_in.expired"
)

// The events of a transaction.
const (
	EventTransactionProcessing      EventName = "transaction.fiatToCrypto.processing"
	EventTransactionUnderReview     EventName = "transaction.fiatToCrypto.underReview"
	EventTransactionReviewApproved  EventName = "transaction.fiatToCrypto.reviewApproved"
	EventTransactionDelayed         EventName = "transaction.fiatToCrypto.delayed"
	EventTransactionCompleted       EventName = "transaction.fiatToCrypto.completed"
	EventTransactionFailed          EventName = "transaction.fiatToCrypto.failed"
	EventTransactionRefundCompleted EventName = "transaction.fiatToCrypto.refundCompleted"
	EventTransactionContradicted    EventName = "transaction.fiatToCrypto.contradicted"
	EventTransactionFrozen          EventName = "transaction.fiatToCrypto.frozen"
	EventTransactionUnfrozen        EventName = "transaction.fiatToCrypto.unfrozen"
	EventTransactionRetried         EventName = "transaction.fiatToCrypto.retried"
)

// The events of an order template.
const (
	EventOrderTemplateCreated      EventName = "order_template.created"
	EventOrderTemplateUpdated      EventName = "order_template.updated"
	EventOrderTemplateConsumed     EventName = "order_template.consumed"
	EventOrderTemplateDelayed      EventName = "order_template.delayed"
	EventOrderTemplateCompleted    EventName = "order_template.completed"
	EventOrderTemplateRejected     EventName = "order_template.rejected"
	EventOrderTemplateExpired      EventName = "order_template.expired"
	EventOrderTemplateDeleted      EventName = "order_template.deleted"
	EventOrderTemplateContradicted EventName = "order_template.contradicted"
)

// The events of a deposit.
const (
	EventDepositAuthorized   EventName = "deposit.authorized"
	EventDepositDeclined     EventName = "deposit.declined"
	EventDepositVoided       EventName = "deposit.voided"
	EventDepositLapsed       EventName = "deposit.lapsed"
	EventDepositApplied      EventName = "deposit.applied"
	EventDepositUnapplied    EventName = "deposit.unapplied"
	EventDepositReturned     EventName = "deposit.returned"
	EventDepositVoidRefused  EventName = "deposit.voidRefused"
	EventDepositReceived     EventName = "deposit.received"
	EventDepositFrozen       EventName = "deposit.frozen"
	EventDepositUnfrozen     EventName = "deposit.unfrozen"
	EventDepositReversed     EventName = "deposit.reversed"
	EventDepositReinstated   EventName = "deposit.reinstated"
	EventDepositVoidResolved EventName = "deposit.voidResolved"
)

// The events of a card order.
const (
	EventCardOrderCreated              EventName = "card_order.created"
	EventCardOrderUpdated              EventName = "card_order.updated"
	EventCardOrderTransactionComplete  EventName = "card_order.transactionComplete"
	EventCardOrderConfirmationRequired EventName = "card_order.confirmationRequired"
	EventCardOrderReady                EventName = "card_order.ready"
	EventCardOrderCardCreated          EventName = "card_order.cardCreated"
	EventCardOrderCardActivated        EventName = "card_order.cardActivated"
	EventCardOrderCancelled            EventName = "card_order.cancelled"
	EventCardOrderFailed               EventName = "card_order.failed"
	EventCardOrderContradicted         EventName = "card_order.contradicted"
	EventCardOrderWatchEnded           EventName = "card_order.watchEnded"
)

// The events of a card payment.
const (
	EventCardPaymentApplied   EventName = "card_payment.applied"
	EventCardPaymentUnapplied EventName = "card_payment.unapplied"
	EventCardPaymentOwed      EventName = "card_payment.owed"
	EventCardPaymentUpdated   EventName = "card_payment.updated"
	EventCardPaymentReturned  EventName = "card_payment.returned"
	EventCardPaymentFrozen    EventName = "card_payment.frozen"
	EventCardPaymentUnfrozen  EventName = "card_payment.unfrozen"
)

// The events of pauses, erasures and damaged records.
const (
	EventPauseStarted    EventName = "pause.started"
	EventPauseEnded      EventName = "pause.ended"
	EventErasureStarted  EventName = "erasure.started"
	EventErasureFinished EventName = "erasure.finished"
	EventDamageFound     EventName = "damage.found"
	EventDamageCleared   EventName = "damage.cleared"
)

// The events of a hot wallet.
const (
	EventWalletAlert        EventName = "wallet.alert"
	EventWalletAlertCleared EventName = "wallet.alertCleared"
	EventWalletHalted       EventName = "wallet.halted"
	EventWalletAdopted      EventName = "wallet.adopted"
	EventWalletDismissed    EventName = "wallet.dismissed"
	EventWalletResumed      EventName = "wallet.resumed"
)

// The events of the books.
const (
	EventSettlementImported  EventName = "settlement.imported"
	EventSettlementStalled   EventName = "settlement.stalled"
	EventSettlementPaid      EventName = "settlement.paid"
	EventBreakOpened         EventName = "break.opened"
	EventBreakResolved       EventName = "break.resolved"
	EventLedgerReopened      EventName = "ledger.reopened"
	EventLedgerEntryRecorded EventName = "ledger_entry.recorded"
)

// EventNames returns the name of every event.
func EventNames() []EventName {
	return []EventName{
		EventCashInCreated, EventCashInRefreshed, EventCashInCompleted, EventCashInExpired,

		EventTransactionProcessing, EventTransactionUnderReview, EventTransactionReviewApproved,
		EventTransactionDelayed, EventTransactionCompleted, EventTransactionFailed, EventTransactionRefundCompleted,
		EventTransactionContradicted, EventTransactionFrozen, EventTransactionUnfrozen, EventTransactionRetried,

		EventOrderTemplateCreated, EventOrderTemplateUpdated, EventOrderTemplateConsumed, EventOrderTemplateDelayed,
		EventOrderTemplateCompleted, EventOrderTemplateRejected, EventOrderTemplateExpired, EventOrderTemplateDeleted,
		EventOrderTemplateContradicted,

		EventDepositAuthorized, EventDepositDeclined, EventDepositVoided, EventDepositLapsed,
		EventDepositApplied, EventDepositUnapplied, EventDepositReturned, EventDepositVoidRefused,
		EventDepositReceived, EventDepositFrozen, EventDepositUnfrozen,
		EventDepositReversed, EventDepositReinstated, EventDepositVoidResolved,

		EventCardOrderCreated, EventCardOrderUpdated, EventCardOrderTransactionComplete,
		EventCardOrderConfirmationRequired, EventCardOrderReady, EventCardOrderCardCreated,
		EventCardOrderCardActivated, EventCardOrderCancelled, EventCardOrderFailed,
		EventCardOrderContradicted, EventCardOrderWatchEnded,

		EventCardPaymentApplied, EventCardPaymentUnapplied, EventCardPaymentOwed, EventCardPaymentUpdated,
		EventCardPaymentReturned, EventCardPaymentFrozen, EventCardPaymentUnfrozen,

		EventPauseStarted, EventPauseEnded, EventErasureStarted,
		EventErasureFinished, EventDamageFound, EventDamageCleared,

		EventWalletAlert, EventWalletAlertCleared, EventWalletHalted,
		EventWalletAdopted, EventWalletDismissed, EventWalletResumed,

		EventSettlementImported, EventSettlementStalled, EventSettlementPaid, EventBreakOpened,
		EventBreakResolved, EventLedgerReopened, EventLedgerEntryRecorded,
	}
}

// ResourceType returns the type of resource that the event is about.
func (n EventName) ResourceType() ResourceType {
	resource, _, _ := strings.Cut(string(n), ".")
	return ResourceType(resource)
}

// DeveloperOnly reports whether the event is kept from customers. So is any
// that only a newer build knows, to be safe.
func (n EventName) DeveloperOnly() bool {
	switch n {
	case EventTransactionUnderReview, EventTransactionReviewApproved, EventTransactionDelayed,
		EventTransactionContradicted, EventTransactionFrozen, EventTransactionUnfrozen, EventTransactionRetried,
		EventOrderTemplateDelayed, EventOrderTemplateContradicted,
		EventDepositVoidRefused, EventDepositFrozen, EventDepositUnfrozen,
		EventDepositReversed, EventDepositReinstated, EventDepositVoidResolved,
		EventCardOrderContradicted, EventCardOrderWatchEnded, EventCardPaymentFrozen, EventCardPaymentUnfrozen:
		return true
	}
	return !kernel.KindOf(string(n.ResourceType())).Owned || !slices.Contains(EventNames(), n)
}

// confidential reports whether the event could reveal a review or a freeze.
func (n EventName) confidential() bool {
	switch n {
	case EventDepositFrozen, EventDepositUnfrozen, EventCardPaymentFrozen, EventCardPaymentUnfrozen,
		EventLedgerEntryRecorded: // an entry may name the account of frozen money
		return true
	}
	return n.ResourceType() == ResourceTransaction && n.DeveloperOnly() || !slices.Contains(EventNames(), n)
}

package onramp

import "strings"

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
	EventTransactionReassigned      EventName = "transaction.fiatToCrypto.reassigned"

	EventTransactionContradictionResolved EventName = "transaction.fiatToCrypto.contradictionResolved"
)

// The events of a payout, and of the account of a fee wallet.
const (
	EventPayoutProcessing     EventName = "payout.processing"
	EventPayoutUnderReview    EventName = "payout.underReview"
	EventPayoutReviewApproved EventName = "payout.reviewApproved"
	EventPayoutDelayed        EventName = "payout.delayed"
	EventPayoutRetried        EventName = "payout.retried"
	EventPayoutReassigned     EventName = "payout.reassigned"
	EventPayoutCompleted      EventName = "payout.completed"
	EventPayoutFailed         EventName = "payout.failed"
	EventPayoutContradicted   EventName = "payout.contradicted"
	EventPayoutDismissed      EventName = "payout.dismissed"

	EventFeeAccountOpeningPaid    EventName = "fee_account.openingPaid"
	EventFeeAccountOpeningCleared EventName = "fee_account.openingCleared"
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
	EventCardPaymentApplied    EventName = "card_payment.applied"
	EventCardPaymentUnapplied  EventName = "card_payment.unapplied"
	EventCardPaymentOwed       EventName = "card_payment.owed"
	EventCardPaymentUpdated    EventName = "card_payment.updated"
	EventCardPaymentReturned   EventName = "card_payment.returned"
	EventCardPaymentReturnSent EventName = "card_payment.returnSent"
	EventCardPaymentFrozen     EventName = "card_payment.frozen"
	EventCardPaymentUnfrozen   EventName = "card_payment.unfrozen"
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

// The events of a request for a second person.
const (
	EventApprovalRequested EventName = "approval.requested"
	EventApprovalGranted   EventName = "approval.granted"
	EventApprovalDeclined  EventName = "approval.declined"
	EventApprovalLapsed    EventName = "approval.lapsed"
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
	EventSettlementCorrected EventName = "settlement.corrected"
	EventSettlementWithdrawn EventName = "settlement.withdrawn"
	EventBreakOpened         EventName = "break.opened"
	EventBreakResolved       EventName = "break.resolved"
	EventLedgerReopened      EventName = "ledger.reopened"
	EventLedgerEntryRecorded EventName = "ledger_entry.recorded"
)

// ResourceType returns the type of resource that the event is about.
func (n EventName) ResourceType() ResourceType {
	resource, _, _ := strings.Cut(string(n), ".")
	return ResourceType(resource)
}

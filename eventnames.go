package onramp

import (
	"slices"
	"strings"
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
)

// The events of an order template.
const (
	EventOrderTemplateCreated   EventName = "order_template.created"
	EventOrderTemplateUpdated   EventName = "order_template.updated"
	EventOrderTemplateConsumed  EventName = "order_template.consumed"
	EventOrderTemplateDelayed   EventName = "order_template.delayed"
	EventOrderTemplateCompleted EventName = "order_template.completed"
	EventOrderTemplateRejected  EventName = "order_template.rejected"
	EventOrderTemplateExpired   EventName = "order_template.expired"
	EventOrderTemplateDeleted   EventName = "order_template.deleted"
)

// The events of a deposit.
const (
	EventDepositAuthorized  EventName = "deposit.authorized"
	EventDepositDeclined    EventName = "deposit.declined"
	EventDepositVoided      EventName = "deposit.voided"
	EventDepositLapsed      EventName = "deposit.lapsed"
	EventDepositApplied     EventName = "deposit.applied"
	EventDepositUnapplied   EventName = "deposit.unapplied"
	EventDepositReturned    EventName = "deposit.returned"
	EventDepositVoidRefused EventName = "deposit.voidRefused"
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
)

// EventNames returns the name of every event.
func EventNames() []EventName {
	return []EventName{
		EventCashInCreated, EventCashInRefreshed, EventCashInCompleted, EventCashInExpired,

		EventTransactionProcessing, EventTransactionUnderReview, EventTransactionReviewApproved,
		EventTransactionDelayed, EventTransactionCompleted, EventTransactionFailed, EventTransactionRefundCompleted,

		EventOrderTemplateCreated, EventOrderTemplateUpdated, EventOrderTemplateConsumed, EventOrderTemplateDelayed,
		EventOrderTemplateCompleted, EventOrderTemplateRejected, EventOrderTemplateExpired, EventOrderTemplateDeleted,

		EventDepositAuthorized, EventDepositDeclined, EventDepositVoided, EventDepositLapsed,
		EventDepositApplied, EventDepositUnapplied, EventDepositReturned, EventDepositVoidRefused,

		EventCardOrderCreated, EventCardOrderUpdated, EventCardOrderTransactionComplete,
		EventCardOrderConfirmationRequired, EventCardOrderReady, EventCardOrderCardCreated,
		EventCardOrderCardActivated, EventCardOrderCancelled, EventCardOrderFailed,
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
		EventOrderTemplateDelayed, EventDepositVoidRefused:
		return true
	}
	return !slices.Contains(EventNames(), n)
}

package cardorder

import "github.com/onramp/onramp/internal/lifecycle"

// Status is where an order is in its life.
type Status string

// The statuses.
const (
	// StatusPendingTransaction waits for the payment, or for a free order's confirmation.
	StatusPendingTransaction Status = "PENDINGTRANSACTION"
	// StatusTransactionComplete is seen only in the event before the next status.
	// An order with nothing left to verify skips both: AmountPaid says that it is paid.
	StatusTransactionComplete Status = "TRANSACTIONCOMPLETE"
	// StatusConfirmationRequired is paid, but the customer has more to verify.
	StatusConfirmationRequired Status = "CONFIRMATIONREQUIRED"
	// StatusReady can have its card created.
	StatusReady       Status = "READY"
	StatusCardCreated Status = "CARDCREATED"
	StatusCancelled   Status = "CANCELLED"
	// StatusFailedTransaction means that the payment reverted. It takes a new order.
	StatusFailedTransaction Status = "FAILEDTRANSACTION"
)

// Action is something that can be done to an order.
type Action string

// The actions of a host, each named after its method of [Service].
const (
	ActionUpdate              Action = "update"
	ActionAttachCoupon        Action = "attach_coupon"
	ActionAttachTransaction   Action = "attach_transaction"
	ActionConfirmPayment      Action = "confirm_payment"
	ActionConfirmRequirements Action = "confirm_requirements"
	ActionCreateCard          Action = "create_card"
	ActionActivateCard        Action = "activate_card"
	ActionCancel              Action = "cancel"
	ActionRefund              Action = "refund"
)

const (
	actionCreate              Action = "create"
	actionAcceptPayment       Action = "accept_payment"
	actionRequestConfirmation Action = "request_confirmation"
	actionFail                Action = "fail"
)

func transitions(wideCancel bool) lifecycle.Table {
	type from = []Status
	pending := from{StatusPendingTransaction}
	cancellable := pending
	if wideCancel {
		cancellable = from{StatusPendingTransaction, StatusTransactionComplete, StatusConfirmationRequired, StatusFailedTransaction}
	}
	return lifecycle.Table{
		lifecycle.Move(actionCreate, from{""}, StatusPendingTransaction),
		lifecycle.Move(ActionUpdate, pending, StatusPendingTransaction),
		lifecycle.Move(ActionAttachCoupon, pending, StatusPendingTransaction),
		lifecycle.Move(ActionAttachTransaction, pending, StatusPendingTransaction),
		lifecycle.Move(ActionConfirmPayment, pending, StatusReady),
		lifecycle.Move(actionAcceptPayment, pending, StatusTransactionComplete),
		lifecycle.Move(actionFail, pending, StatusFailedTransaction),

		lifecycle.Move(actionRequestConfirmation, from{StatusTransactionComplete}, StatusConfirmationRequired),
		lifecycle.Move(ActionUpdate, from{StatusConfirmationRequired}, StatusConfirmationRequired),
		lifecycle.Move(ActionConfirmRequirements, from{StatusConfirmationRequired}, StatusReady),

		lifecycle.Move(ActionUpdate, from{StatusReady}, StatusReady),
		lifecycle.Move(ActionCreateCard, from{StatusReady}, StatusCardCreated),
		lifecycle.Move(ActionActivateCard, from{StatusCardCreated}, StatusCardCreated),

		lifecycle.Move(ActionCancel, cancellable, StatusCancelled),
		lifecycle.Move(ActionRefund, from{StatusConfirmationRequired, StatusReady}, StatusCancelled),
	}
}

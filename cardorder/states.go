package cardorder

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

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
	ActionCreate              Action = "create"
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

// The actions that [Service.ConfirmPayment] takes when the order cannot be READY:
// the first two if the customer has more to verify, and the last if the
// transaction reverted.
const (
	ActionAcceptPayment       Action = "accept_payment"
	ActionRequestConfirmation Action = "request_confirmation"
	ActionFail                Action = "fail"
)

// StateMachine returns the life of an order under the default settings.
func StateMachine() onramp.StateMachine[Status, Action] { return Config{}.StateMachine() }

// StateMachine returns the life of an order under these settings, of which only
// WideCancel counts.
func (c Config) StateMachine() onramp.StateMachine[Status, Action] { return orderMachine(c.WideCancel) }

func orderMachine(wideCancel bool) lifecycle.Machine[Status, Action] {
	type from = []Status
	pending := from{StatusPendingTransaction}
	cancellable := pending
	if wideCancel {
		cancellable = from{StatusPendingTransaction, StatusTransactionComplete, StatusConfirmationRequired, StatusFailedTransaction}
	}
	return lifecycle.New[Status, Action](onramp.ResourceCardOrder, lifecycle.Table{
		lifecycle.Move(ActionCreate, from{""}, StatusPendingTransaction),
		lifecycle.Move(ActionUpdate, pending, StatusPendingTransaction),
		lifecycle.Move(ActionAttachCoupon, pending, StatusPendingTransaction),
		lifecycle.Move(ActionAttachTransaction, pending, StatusPendingTransaction),
		lifecycle.Move(ActionConfirmPayment, pending, StatusReady),
		lifecycle.Move(ActionAcceptPayment, pending, StatusTransactionComplete),
		lifecycle.Move(ActionFail, pending, StatusFailedTransaction),

		lifecycle.Move(ActionRequestConfirmation, from{StatusTransactionComplete}, StatusConfirmationRequired),
		lifecycle.Move(ActionUpdate, from{StatusConfirmationRequired}, StatusConfirmationRequired),
		lifecycle.Move(ActionConfirmRequirements, from{StatusConfirmationRequired}, StatusReady),

		lifecycle.Move(ActionUpdate, from{StatusReady}, StatusReady),
		lifecycle.Move(ActionCreateCard, from{StatusReady}, StatusCardCreated),
		lifecycle.Move(ActionActivateCard, from{StatusCardCreated}, StatusCardCreated),

		lifecycle.Move(ActionCancel, cancellable, StatusCancelled),
		lifecycle.Move(ActionRefund, from{StatusConfirmationRequired, StatusReady}, StatusCancelled),
	})
}

// PaymentStatus is where a payment is in its life.
type PaymentStatus string

// The statuses of a payment.
const (
	// PaymentUnapplied pays no order, so all that was not returned is owed.
	PaymentUnapplied PaymentStatus = "unapplied"
	// PaymentApplied pays a live order. An excess may be owed.
	PaymentApplied PaymentStatus = "applied"
	// PaymentReturned was returned in full.
	PaymentReturned PaymentStatus = "returned"
)

// PaymentAction is something that can be done to a payment.
type PaymentAction string

// The actions of an operator, each named after its method of [Service].
const (
	PaymentActionReturn       PaymentAction = "return"
	PaymentActionRecordRefund PaymentAction = "record_refund"
	PaymentActionApply        PaymentAction = "apply"
	PaymentActionFreeze       PaymentAction = "freeze"
	PaymentActionUnfreeze     PaymentAction = "unfreeze"
)

// The actions of the library: money arrives or is owed again, and its order is refunded.
const (
	PaymentActionReceive PaymentAction = "receive"
	PaymentActionRefund  PaymentAction = "refund"
)

// PaymentStateMachine returns the life of a [CardPayment].
func PaymentStateMachine() onramp.StateMachine[PaymentStatus, PaymentAction] { return paymentMachine() }

func paymentMachine() lifecycle.Machine[PaymentStatus, PaymentAction] {
	type from = []PaymentStatus
	unapplied, applied := from{PaymentUnapplied}, from{PaymentApplied}
	return lifecycle.New[PaymentStatus, PaymentAction](onramp.ResourceCardPayment, lifecycle.Table{
		lifecycle.Move(PaymentActionReceive, from{"", PaymentReturned}, PaymentUnapplied),
		lifecycle.Move(PaymentActionApply, unapplied, PaymentApplied),
		lifecycle.Move(PaymentActionRefund, applied, PaymentUnapplied),
		lifecycle.Move(PaymentActionReturn, unapplied, PaymentReturned),
		lifecycle.Move(PaymentActionReturn, applied, PaymentApplied),
		lifecycle.Move(PaymentActionRecordRefund, unapplied, PaymentUnapplied),
		lifecycle.Move(PaymentActionRecordRefund, applied, PaymentApplied),
		lifecycle.Move(PaymentActionRecordRefund, from{PaymentReturned}, PaymentReturned),
		lifecycle.Move(PaymentActionFreeze, unapplied, PaymentUnapplied),
		lifecycle.Move(PaymentActionFreeze, applied, PaymentApplied),
		lifecycle.Move(PaymentActionUnfreeze, unapplied, PaymentUnapplied),
		lifecycle.Move(PaymentActionUnfreeze, applied, PaymentApplied),
	})
}

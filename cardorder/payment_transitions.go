package cardorder

import "github.com/onramp/onramp/internal/lifecycle"

// PaymentStatus is where a payment is in its life.
type PaymentStatus string

// The statuses of a payment.
const (
	// PaymentUnapplied pays no order, so all that was not returned is owed.
	PaymentUnapplied PaymentStatus = "unapplied"
	// PaymentApplied pays a live order. An excess may be owed.
	PaymentApplied PaymentStatus = "applied"
	// PaymentReturned has gone back to its sender in full.
	PaymentReturned PaymentStatus = "returned"
)

// PaymentAction is something that can be done to a payment.
type PaymentAction string

// The actions of an operator, each named after its method of [Service].
const (
	PaymentActionReturn   PaymentAction = "return"
	PaymentActionApply    PaymentAction = "apply"
	PaymentActionFreeze   PaymentAction = "freeze"
	PaymentActionUnfreeze PaymentAction = "unfreeze"
)

const (
	paymentActionReceive PaymentAction = "receive"
	paymentActionRefund  PaymentAction = "refund"
)

func paymentTransitions() lifecycle.Table {
	type from = []PaymentStatus
	unapplied, applied := from{PaymentUnapplied}, from{PaymentApplied}
	return lifecycle.Table{
		lifecycle.Move(paymentActionReceive, from{"", PaymentReturned}, PaymentUnapplied),
		lifecycle.Move(PaymentActionApply, unapplied, PaymentApplied),
		lifecycle.Move(paymentActionRefund, applied, PaymentUnapplied),
		lifecycle.Move(PaymentActionReturn, unapplied, PaymentReturned),
		lifecycle.Move(PaymentActionReturn, applied, PaymentApplied),
		lifecycle.Move(PaymentActionFreeze, unapplied, PaymentUnapplied),
		lifecycle.Move(PaymentActionFreeze, applied, PaymentApplied),
		lifecycle.Move(PaymentActionUnfreeze, unapplied, PaymentUnapplied),
		lifecycle.Move(PaymentActionUnfreeze, applied, PaymentApplied),
	}
}

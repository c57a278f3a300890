package staff

import "github.com/onramp/onramp"

// CancelCardOrder closes an unpaid order.
func CancelCardOrder() Action {
	return Action{Name: "cancel", Label: "Cancel the order", Route: "POST /api/v1/order/{id}/cancel", Needs: CancelOrders, Override: true, Event: onramp.EventCardOrderCancelled}
}

// RefundCardOrder closes a paid order, whose payment becomes owed.
func RefundCardOrder() Action {
	return Action{Name: "refund", Label: "Refund", Route: "POST /api/v1/order/{id}/refund", Needs: Settle, Override: true, Event: onramp.EventCardOrderCancelled}
}

// ActivateCard activates the card of an order.
func ActivateCard() Action {
	return Action{Name: "activate-card", Label: "Activate the card", Route: "POST /api/v1/order/{id}/activate-card", Needs: OrderCards, Event: onramp.EventCardOrderCardActivated}
}

// ApplyCardPayment pays for an order with an unused payment.
func ApplyCardPayment() Action {
	return Action{Name: "apply", Label: "Apply to an order", Route: "POST /card-payments/{id}/apply", Needs: Settle, Override: true, Event: onramp.EventCardPaymentApplied}
}

// ReturnCardPayment records that what is owed of a payment goes back.
func ReturnCardPayment() Action {
	return Action{Name: "return", Label: "Return the money", Route: "POST /card-payments/{id}/return", Needs: Settle, Override: true, Event: onramp.EventCardPaymentReturned}
}

// RecordCardRefund records the hash of a return that the host has sent.
func RecordCardRefund() Action {
	return Action{Name: "record-refund", Label: "Record the refund's hash", Route: "POST /card-payments/{id}/record-refund", Needs: Settle, Override: true, Event: onramp.EventCardPaymentReturnSent}
}

// FreezeCardPayment freezes what is owed of a payment.
func FreezeCardPayment() Action {
	return Action{Name: "freeze", Label: "Freeze", Route: "POST /card-payments/{id}/freeze", Needs: Freeze, Event: onramp.EventCardPaymentFrozen}
}

// UnfreezeCardPayment lifts that freeze.
func UnfreezeCardPayment() Action {
	return Action{Name: "unfreeze", Label: "Lift the freeze", Route: "POST /card-payments/{id}/unfreeze", Needs: Freeze, Event: onramp.EventCardPaymentUnfrozen}
}

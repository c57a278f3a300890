package staff

import "github.com/onramp/onramp"

// HoldTransaction puts a purchase under review.
func HoldTransaction() Action {
	return Action{Name: "hold", Label: "Hold for review", Route: "POST /v0.9/transactions/{id}/hold", Needs: Review, Event: onramp.EventTransactionUnderReview}
}

// ApproveTransaction ends a review, and lets the delivery go on.
func ApproveTransaction() Action {
	return Action{Name: "approve", Label: "Approve", Route: "POST /v0.9/transactions/{id}/approve", Needs: Review, Override: true, Event: onramp.EventTransactionReviewApproved}
}

// RejectTransaction ends a review, and fails the purchase.
func RejectTransaction() Action {
	return Action{Name: "reject", Label: "Reject", Route: "POST /v0.9/transactions/{id}/reject", Needs: Review, Event: onramp.EventTransactionFailed}
}

// CompleteRefund records the refund of a failed purchase's cash.
func CompleteRefund() Action {
	return Action{Name: "complete-refund", Label: "Confirm the refund", Route: "POST /v0.9/transactions/{id}/complete-refund", Needs: Settle, Override: true, Event: onramp.EventTransactionRefundCompleted}
}

// RetryTransaction makes the next attempt due now.
func RetryTransaction() Action {
	return Action{Name: "retry", Label: "Retry now", Route: "POST /v0.9/transactions/{id}/retry", Needs: Retry, Event: onramp.EventTransactionRetried}
}

// FreezeTransaction freezes a purchase's cash.
func FreezeTransaction() Action {
	return Action{Name: "freeze", Label: "Freeze", Route: "POST /v0.9/transactions/{id}/freeze", Needs: Freeze, Event: onramp.EventTransactionFrozen}
}

// UnfreezeTransaction lifts that freeze.
func UnfreezeTransaction() Action {
	return Action{Name: "unfreeze", Label: "Lift the freeze", Route: "POST /v0.9/transactions/{id}/unfreeze", Needs: Freeze, Event: onramp.EventTransactionUnfrozen}
}

// ReassignTransaction gives a delivery to today's deliverer.
func ReassignTransaction() Action {
	return Action{Name: "reassign", Label: "Give to the current deliverer", Route: "POST /v0.9/transactions/{id}/reassign", Needs: Settle, Override: true, Event: onramp.EventTransactionReassigned}
}

// ResolveContradiction records whether a purchase that was delivered after all was refunded too.
func ResolveContradiction() Action {
	return Action{Name: "resolve-contradiction", Label: "Resolve", Route: "POST /v0.9/transactions/{id}/resolve-contradiction", Needs: Settle, Event: onramp.EventTransactionContradictionResolved}
}

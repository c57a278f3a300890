package staff

import "github.com/onramp/onramp"

// SendToTreasury sends the host's own money to one of its addresses.
func SendToTreasury() Action {
	return Action{Name: "send", Label: "Send to the treasury", Route: "POST /payouts", Needs: Settle, Override: true, Event: onramp.EventPayoutProcessing}
}

// HoldPayout puts a payout under review.
func HoldPayout() Action {
	return Action{Name: "hold", Label: "Hold for review", Route: "POST /payouts/{id}/hold", Needs: Review, Event: onramp.EventPayoutUnderReview}
}

// ApprovePayout ends a review, and lets the payout go on.
func ApprovePayout() Action {
	return Action{Name: "approve", Label: "Approve", Route: "POST /payouts/{id}/approve", Needs: Review, Event: onramp.EventPayoutReviewApproved}
}

// RejectPayout fails a payout, and leaves its money owed.
func RejectPayout() Action {
	return Action{Name: "reject", Label: "Reject", Route: "POST /payouts/{id}/reject", Needs: Review, Override: true, Event: onramp.EventPayoutFailed}
}

// RetryPayout makes the next attempt due now.
func RetryPayout() Action {
	return Action{Name: "retry", Label: "Retry now", Route: "POST /payouts/{id}/retry", Needs: Retry, Event: onramp.EventPayoutRetried}
}

// ReassignPayout gives a payout to today's deliverer.
func ReassignPayout() Action {
	return Action{Name: "reassign", Label: "Give to the current deliverer", Route: "POST /payouts/{id}/reassign", Needs: Settle, Override: true, Event: onramp.EventPayoutReassigned}
}

// DismissPayout takes a failed or contradicted payout out of the backlog.
func DismissPayout() Action {
	return Action{Name: "dismiss", Label: "Dismiss", Route: "POST /payouts/{id}/dismiss", Needs: Settle, Event: onramp.EventPayoutDismissed}
}

// PayOpeningFees pays a fee wallet's opening balance.
func PayOpeningFees() Action {
	return Action{Name: "pay-opening", Label: "Pay the opening balance", Route: "POST /fee-accounts/{id}/pay-opening", Needs: Settle, Override: true, Event: onramp.EventFeeAccountOpeningPaid}
}

// ClearOpeningFees drops an opening balance that was paid by hand.
func ClearOpeningFees() Action {
	return Action{Name: "clear-opening", Label: "Clear the opening balance", Route: "POST /fee-accounts/{id}/clear-opening", Needs: Settle, Event: onramp.EventFeeAccountOpeningCleared}
}

package staff

import "github.com/onramp/onramp"

// StartPause pauses a retail network, an asset or all deliveries.
func StartPause() Action {
	return Action{Name: "pause", Label: "Pause", Route: "POST /pauses", Needs: Pause, Event: onramp.EventPauseStarted}
}

// EndPause lifts a pause.
func EndPause() Action {
	return Action{Name: "resume", Label: "Resume", Route: "POST /pauses/resume", Needs: Pause, Event: onramp.EventPauseEnded}
}

// RedeliverEvent sends an event to its subscribers again.
func RedeliverEvent() Action {
	return Action{Name: "redeliver", Label: "Redeliver", Route: "POST /events/{id}/redeliver", Needs: Redeliver}
}

// EraseCustomer erases a customer's personal data.
func EraseCustomer() Action {
	return Action{Name: "erase", Label: "Erase personal data", Route: "POST /customers/{id}/erase", Needs: Erase, Event: onramp.EventErasureStarted}
}

// DeclineApproval ends a request for a second person.
func DeclineApproval() Action {
	return Action{Name: "decline", Label: "Decline", Route: "POST /approvals/{id}/decline", Needs: Settle, Event: onramp.EventApprovalDeclined}
}

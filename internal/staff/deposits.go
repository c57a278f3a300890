package staff

import "github.com/onramp/onramp"

// ApplyDeposit makes a purchase with unapplied cash.
func ApplyDeposit() Action {
	return Action{Name: "apply", Label: "Apply the cash", Route: "POST /deposits/{id}/apply", Needs: Settle, Override: true, Event: onramp.EventDepositApplied}
}

// ReturnDeposit records that unapplied cash goes back.
func ReturnDeposit() Action {
	return Action{Name: "return", Label: "Record the return", Route: "POST /deposits/{id}/return", Needs: Settle, Override: true, Event: onramp.EventDepositReturned}
}

// FreezeDeposit freezes unapplied cash.
func FreezeDeposit() Action {
	return Action{Name: "freeze", Label: "Freeze", Route: "POST /deposits/{id}/freeze", Needs: Freeze, Event: onramp.EventDepositFrozen}
}

// UnfreezeDeposit lifts that freeze.
func UnfreezeDeposit() Action {
	return Action{Name: "unfreeze", Label: "Lift the freeze", Route: "POST /deposits/{id}/unfreeze", Needs: Freeze, Event: onramp.EventDepositUnfrozen}
}

// ResolveVoid closes a void that came too late to stop its purchase.
func ResolveVoid() Action {
	return Action{Name: "resolve-void", Label: "Resolve the void", Route: "POST /deposits/{id}/resolve-void", Needs: Settle, Override: true, Event: onramp.EventDepositVoidResolved}
}

package staff

import "github.com/onramp/onramp"

// AddLedgerEntry books an amount by hand.
func AddLedgerEntry() Action {
	return Action{Name: "entry", Label: "Add an entry", Route: "POST /ledger/entries", Needs: KeepBooks}
}

// CatchUp has the worker go over the stored records again.
func CatchUp() Action {
	return Action{Name: "catch-up", Label: "Catch up", Route: "POST /ledger/catch-up", Needs: KeepBooks}
}

// RecordRemittance books what a retail network paid for a file.
func RecordRemittance() Action {
	return Action{Name: "paid", Label: "Record the payment", Route: "POST /settlements/{id}/paid", Needs: KeepBooks, Event: onramp.EventSettlementPaid}
}

// CorrectRemittance replaces the amount of a payment that was recorded.
func CorrectRemittance() Action {
	return Action{
		Name: "correct-payment", Label: "Correct the payment", Route: "POST /settlements/{id}/correct-payment", Needs: KeepBooks,
		Event: onramp.EventSettlementCorrected,
	}
}

// WithdrawSettlement takes a wrong file back.
func WithdrawSettlement() Action {
	return Action{
		Name: "withdraw", Label: "Withdraw", Route: "POST /settlements/{id}/withdraw", Needs: KeepBooks, Override: true,
		Event: onramp.EventSettlementWithdrawn,
	}
}

// ResolveBreaks closes many breaks at once.
func ResolveBreaks() Action {
	return Action{Name: "resolve-breaks", Label: "Resolve its breaks", Route: "POST /breaks/resolve", Needs: KeepBooks}
}

// ResolveBreak closes a break.
func ResolveBreak() Action {
	return Action{Name: "resolve", Label: "Resolve", Route: "POST /breaks/{id}/resolve", Needs: KeepBooks, Event: onramp.EventBreakResolved}
}

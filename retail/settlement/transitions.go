package settlement

import "github.com/onramp/onramp/internal/lifecycle"

// Status is where a settlement is in its life.
type Status string

// The statuses of a settlement.
const (
	// StatusStoring means that not all of the lines are stored yet. If the import
	// is cut off at this point, it waits in the backlog until the
	// same file is imported again, or it is withdrawn.
	StatusStoring Status = "storing"
	// StatusMatching means that the lines are being matched. If the import is cut
	// off, the worker finishes it.
	StatusMatching Status = "matching"
	// StatusImported waits for the network's payment.
	StatusImported Status = "imported"
	StatusPaid     Status = "paid"
	// StatusWithdrawn no longer counts, and its file may be imported again.
	StatusWithdrawn Status = "withdrawn"
)

// BreakStatus says whether a break still needs attention.
type BreakStatus string

// The statuses of a break.
const (
	BreakOpen     BreakStatus = "open"
	BreakResolved BreakStatus = "resolved"
)

type action string

const (
	actionStore    action = "store"
	actionMatch    action = "match"
	actionFinish   action = "finish"
	actionPay      action = "record_payment"
	actionCorrect  action = "correct_payment"
	actionWithdraw action = "withdraw"
	actionOpen     action = "open"
	actionResolve  action = "resolve"
)

func transitions() lifecycle.Table {
	type from = []Status
	return lifecycle.Table{
		lifecycle.Move(actionStore, from{""}, StatusStoring),
		lifecycle.Move(actionMatch, from{StatusStoring}, StatusMatching),
		lifecycle.Move(actionFinish, from{StatusMatching}, StatusImported),
		lifecycle.Move(actionPay, from{StatusImported}, StatusPaid),
		lifecycle.Move(actionCorrect, from{StatusPaid}, StatusPaid),
		lifecycle.Move(actionWithdraw, from{StatusStoring, StatusMatching, StatusImported, StatusPaid}, StatusWithdrawn),
	}
}

func breakTransitions() lifecycle.Table {
	type from = []BreakStatus
	return lifecycle.Table{
		lifecycle.Move(actionOpen, from{"", BreakResolved}, BreakOpen),
		lifecycle.Move(actionResolve, from{BreakOpen}, BreakResolved),
	}
}

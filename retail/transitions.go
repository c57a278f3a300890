package retail

import "github.com/onramp/onramp/internal/lifecycle"

// Status is where a deposit is in its life.
type Status string

// The statuses before any cash is reported.
const (
	// StatusAuthorized fixes the price and holds the resource.
	StatusAuthorized Status = "authorized"
	StatusDeclined   Status = "declined"
	StatusVoided     Status = "voided"
	// StatusLapsed is an authorization whose hold ran out.
	StatusLapsed Status = "lapsed"
)

// The statuses of cash that has been taken.
const (
	// StatusApplied is cash that bought crypto.
	StatusApplied Status = "applied"
	// StatusUnapplied is cash that waits for an operator.
	StatusUnapplied Status = "unapplied"
	// StatusReturned is cash that was handed back.
	StatusReturned Status = "returned"
)

// Action is something that can be done to a deposit.
type Action string

// The actions of a network and of an operator.
const (
	ActionDeposit Action = "deposit"
	ActionVoid    Action = "void"
	ActionApply   Action = "apply"
	ActionReturn  Action = "return"
)

const (
	actionAuthorize Action = "authorize"
	actionDecline   Action = "decline"
	actionLapse     Action = "lapse"
	actionSetAside  Action = "set_aside"
	actionUnapply   Action = "unapply"
)

func transitions() lifecycle.Table {
	type from = []Status
	open := from{"", StatusAuthorized, StatusDeclined, StatusLapsed}
	return lifecycle.Table{
		lifecycle.Move(actionAuthorize, from{""}, StatusAuthorized),
		lifecycle.Move(actionDecline, from{""}, StatusDeclined),
		lifecycle.Move(actionLapse, from{StatusAuthorized}, StatusLapsed),
		lifecycle.Move(ActionVoid, open, StatusVoided),
		lifecycle.Move(ActionDeposit, open, StatusApplied),
		lifecycle.Move(actionSetAside, append(from{StatusVoided}, open...), StatusUnapplied),
		lifecycle.Move(actionUnapply, from{StatusApplied}, StatusUnapplied),
		lifecycle.Move(ActionApply, from{StatusUnapplied}, StatusApplied),
		lifecycle.Move(ActionReturn, from{StatusUnapplied}, StatusReturned),
	}
}

func (s Status) cashTaken() bool {
	return s == StatusApplied || s == StatusUnapplied || s == StatusReturned
}

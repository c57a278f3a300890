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
	// StatusReceived is cash that could not be judged, because a provider was down.
	// It holds its resource until a repeated message or the worker judges it.
	StatusReceived Status = "received"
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
	// ActionApplyTo is [Service.ApplyTo] with a resource. Unlike [ActionApply], it
	// is allowed for cash whose code is unknown.
	ActionApplyTo  Action = "apply_to"
	ActionFreeze   Action = "freeze"
	ActionUnfreeze Action = "unfreeze"
)

const (
	actionAuthorize Action = "authorize"
	actionDecline   Action = "decline"
	actionLapse     Action = "lapse"
	actionReceive   Action = "receive"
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
		lifecycle.Move(actionReceive, from{"", StatusDeclined, StatusLapsed}, StatusReceived),
		lifecycle.Move(ActionDeposit, append(from{StatusReceived}, open...), StatusApplied),
		lifecycle.Move(actionSetAside, append(from{StatusReceived, StatusVoided}, open...), StatusUnapplied),
		lifecycle.Move(actionUnapply, from{StatusApplied}, StatusUnapplied),
		lifecycle.Move(ActionApply, from{StatusUnapplied}, StatusApplied),
		lifecycle.Move(ActionApplyTo, from{StatusUnapplied}, StatusApplied),
		lifecycle.Move(ActionReturn, from{StatusUnapplied}, StatusReturned),
		lifecycle.Move(ActionFreeze, from{StatusUnapplied}, StatusUnapplied),
		lifecycle.Move(ActionUnfreeze, from{StatusUnapplied}, StatusUnapplied),
	}
}

func (s Status) cashTaken() bool {
	return s == StatusReceived || s == StatusApplied || s == StatusUnapplied || s == StatusReturned
}

package retail

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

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

// The outcomes of a till's messages.
const (
	ActionAuthorize Action = "authorize"
	ActionDecline   Action = "decline"
	ActionVoid      Action = "void"
	// ActionDeposit is cash that buys crypto at once. To [Service.Allowed], it is any
	// first report of cash.
	ActionDeposit Action = "deposit"
	// ActionSetAside is cash that has a [Reason] not to be applied.
	ActionSetAside Action = "set_aside"
	// ActionReceive is cash that cannot be judged until a provider answers.
	ActionReceive Action = "receive"
)

// The actions that the library takes by itself.
const (
	// ActionLapse ends an authorization whose hold has run out.
	ActionLapse Action = "lapse"
	// ActionUnapply takes back cash whose purchase a template's initiator refused.
	ActionUnapply Action = "unapply"
)

// The actions of an operator.
const (
	ActionApply  Action = "apply"
	ActionReturn Action = "return"
	// ActionApplyTo is [Service.ApplyTo] with a resource. Unlike [ActionApply], it
	// is allowed for cash whose code is unknown.
	ActionApplyTo  Action = "apply_to"
	ActionFreeze   Action = "freeze"
	ActionUnfreeze Action = "unfreeze"
	// ActionResolveVoid is allowed while [Deposit.VoidedPurchase] is set.
	ActionResolveVoid Action = "resolve_void"
)

// StateMachine returns the life of a deposit, by which the [Service] decides.
func StateMachine() onramp.StateMachine[Status, Action] { return newMachine() }

func newMachine() lifecycle.Machine[Status, Action] {
	type from = []Status
	open := from{"", StatusAuthorized, StatusDeclined, StatusLapsed}
	return lifecycle.New[Status, Action](onramp.ResourceDeposit, lifecycle.Table{
		lifecycle.Move(ActionAuthorize, from{""}, StatusAuthorized),
		lifecycle.Move(ActionDecline, from{""}, StatusDeclined),
		lifecycle.Move(ActionLapse, from{StatusAuthorized}, StatusLapsed),
		lifecycle.Move(ActionVoid, open, StatusVoided),
		lifecycle.Move(ActionReceive, from{"", StatusDeclined, StatusLapsed}, StatusReceived),
		lifecycle.Move(ActionDeposit, append(from{StatusReceived}, open...), StatusApplied),
		lifecycle.Move(ActionSetAside, append(from{StatusReceived, StatusVoided}, open...), StatusUnapplied),
		lifecycle.Move(ActionUnapply, from{StatusApplied}, StatusUnapplied),
		lifecycle.Move(ActionApply, from{StatusUnapplied}, StatusApplied),
		lifecycle.Move(ActionApplyTo, from{StatusUnapplied}, StatusApplied),
		lifecycle.Move(ActionReturn, from{StatusUnapplied}, StatusReturned),
		lifecycle.Move(ActionFreeze, from{StatusUnapplied}, StatusUnapplied),
		lifecycle.Move(ActionUnfreeze, from{StatusUnapplied}, StatusUnapplied),
		lifecycle.Move(ActionResolveVoid, from{StatusApplied}, StatusApplied),
	})
}

func (s Status) cashTaken() bool {
	return s == StatusReceived || s == StatusApplied || s == StatusUnapplied || s == StatusReturned
}

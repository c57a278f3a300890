package cashin

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

// Status is where a cash-in is in its life.
type Status string

// The statuses.
const (
	// StatusPending waits for the cash.
	StatusPending Status = "pending"
	// StatusCompleted means that the cash is in. The transaction says whether the
	// crypto has arrived.
	StatusCompleted Status = "completed"
	// StatusExpired means that the time ran out, or that the cash-in was cancelled.
	StatusExpired Status = "expired"
)

// Action is something that can be done to a cash-in.
type Action string

// The actions. A till pays, the worker expires, and the host does the rest.
const (
	ActionCreate  Action = "create"
	ActionRefresh Action = "refresh"
	ActionPay     Action = "pay"
	ActionExpire  Action = "expire"
	ActionCancel  Action = "cancel"
)

// StateMachine returns the life of a cash-in, by which a [Service] decides.
func StateMachine() onramp.StateMachine[Status, Action] { return newMachine() }

func newMachine() lifecycle.Machine[Status, Action] {
	type from = []Status
	return lifecycle.New[Status, Action](onramp.ResourceCashIn, lifecycle.Table{
		lifecycle.Move(ActionCreate, from{""}, StatusPending),
		lifecycle.Move(ActionRefresh, from{StatusPending}, StatusPending),
		lifecycle.Move(ActionPay, from{StatusPending}, StatusCompleted),
		lifecycle.Move(ActionExpire, from{StatusPending}, StatusExpired),
		lifecycle.Move(ActionCancel, from{StatusPending}, StatusExpired),
	})
}

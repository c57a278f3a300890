package transaction

import (
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

// Status is where a transaction is in its life.
type Status string

// The statuses.
const (
	StatusProcessing Status = "processing"
	StatusCompleted  Status = "completed"
	StatusFailed     Status = "failed"
)

// SubStatus refines a [Status]. A completed transaction has none.
type SubStatus string

// The sub-statuses.
const (
	// SubStatusFundsPulled means that the cash is in and delivery is under way.
	SubStatusFundsPulled SubStatus = "processing.fundsPulled"
	// SubStatusUnderReview waits for an operator. Never show it to the customer.
	SubStatusUnderReview SubStatus = "processing.underReview"
	// SubStatusRefundPending means that the whole gross is owed, in cash at the shop.
	SubStatusRefundPending SubStatus = "failed.refundPending"
	// SubStatusRefundCompleted means that an operator has confirmed the refund.
	SubStatusRefundCompleted SubStatus = "failed.refundCompleted"
)

// State is a node of the [StateMachine]: the sub-status where there is one, and
// otherwise the status.
type State string

// The states.
const (
	StateFundsPulled     = State(SubStatusFundsPulled)
	StateUnderReview     = State(SubStatusUnderReview)
	StateCompleted       = State(StatusCompleted)
	StateRefundPending   = State(SubStatusRefundPending)
	StateRefundCompleted = State(SubStatusRefundCompleted)
)

// Split returns the status and the sub-status that a state stands for.
func (s State) Split() (Status, SubStatus) {
	status, _, refined := strings.Cut(string(s), ".")
	if !refined {
		return Status(status), ""
	}
	return Status(status), SubStatus(s)
}

// Action is something that can be done to a transaction.
type Action string

// The actions of an operator.
const (
	ActionApprove              Action = "approve"
	ActionReject               Action = "reject"
	ActionCompleteRefund       Action = "complete_refund"
	ActionHold                 Action = "hold"
	ActionRetry                Action = "retry"
	ActionFreeze               Action = "freeze"
	ActionUnfreeze             Action = "unfreeze"
	ActionReassign             Action = "reassign"
	ActionResolveContradiction Action = "resolve_contradiction"
)

// The actions of the till and of the deliverer.
const (
	ActionStart Action = "start"
	// ActionDeliver also completes a failed transaction whose crypto did go out.
	ActionDeliver Action = "deliver"
	ActionFail    Action = "fail"
)

// StateMachine returns the life of a transaction, by which the [Service] decides.
func StateMachine() onramp.StateMachine[State, Action] { return machine() }

func machine() lifecycle.Machine[State, Action] {
	type from = []State
	return lifecycle.New[State, Action](onramp.ResourceTransaction, lifecycle.Table{
		lifecycle.Move(ActionStart, from{""}, StateFundsPulled),
		lifecycle.Move(ActionHold, from{StateFundsPulled}, StateUnderReview),
		lifecycle.Move(ActionApprove, from{StateUnderReview}, StateFundsPulled),
		lifecycle.Move(ActionDeliver, from{StateFundsPulled, StateUnderReview, StateRefundPending, StateRefundCompleted}, StateCompleted),
		lifecycle.Move(ActionFail, from{StateFundsPulled}, StateRefundPending),
		lifecycle.Move(ActionReject, from{StateUnderReview}, StateRefundPending),
		lifecycle.Move(ActionCompleteRefund, from{StateRefundPending}, StateRefundCompleted),
		lifecycle.Move(ActionRetry, from{StateFundsPulled}, StateFundsPulled),
		lifecycle.Move(ActionReassign, from{StateFundsPulled}, StateFundsPulled),
		lifecycle.Move(ActionReassign, from{StateUnderReview}, StateUnderReview),
		lifecycle.Move(ActionFreeze, from{StateUnderReview}, StateUnderReview),
		lifecycle.Move(ActionUnfreeze, from{StateUnderReview}, StateUnderReview),
		lifecycle.Move(ActionFreeze, from{StateRefundPending}, StateRefundPending),
		lifecycle.Move(ActionUnfreeze, from{StateRefundPending}, StateRefundPending),
		lifecycle.Move(ActionResolveContradiction, from{StateCompleted}, StateCompleted),
	})
}

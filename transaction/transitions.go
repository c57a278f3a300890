package transaction

import (
	"strings"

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
	// SubStatusRefundPending means that the whole gross is owed, in cash at the store.
	SubStatusRefundPending SubStatus = "failed.refundPending"
	// SubStatusRefundCompleted means that an operator has confirmed the refund.
	SubStatusRefundCompleted SubStatus = "failed.refundCompleted"
)

// Action is something that can be done to a transaction.
type Action string

// The actions of an operator.
const (
	ActionApprove        Action = "approve"
	ActionReject         Action = "reject"
	ActionCompleteRefund Action = "complete_refund"
	ActionHold           Action = "hold"
	ActionRetry          Action = "retry"
	ActionFreeze         Action = "freeze"
	ActionUnfreeze       Action = "unfreeze"
)

const (
	actionStart   Action = "start"
	actionDeliver Action = "deliver"
	actionFail    Action = "fail"
)

// state is the sub-status where there is one, and otherwise the status.
type state string

const (
	fundsPulled     = state(SubStatusFundsPulled)
	underReview     = state(SubStatusUnderReview)
	completed       = state(StatusCompleted)
	refundPending   = state(SubStatusRefundPending)
	refundCompleted = state(SubStatusRefundCompleted)
)

func transitions() lifecycle.Table {
	type from = []state
	return lifecycle.Table{
		lifecycle.Move(actionStart, from{""}, fundsPulled),
		lifecycle.Move(ActionHold, from{fundsPulled}, underReview),
		lifecycle.Move(ActionApprove, from{underReview}, fundsPulled),
		lifecycle.Move(actionDeliver, from{fundsPulled, underReview}, completed),
		lifecycle.Move(actionFail, from{fundsPulled}, refundPending),
		lifecycle.Move(ActionReject, from{underReview}, refundPending),
		lifecycle.Move(ActionCompleteRefund, from{refundPending}, refundCompleted),
		lifecycle.Move(ActionRetry, from{fundsPulled}, fundsPulled),
		lifecycle.Move(ActionFreeze, from{underReview}, underReview),
		lifecycle.Move(ActionUnfreeze, from{underReview}, underReview),
		lifecycle.Move(ActionFreeze, from{refundPending}, refundPending),
		lifecycle.Move(ActionUnfreeze, from{refundPending}, refundPending),
	}
}

func (s state) split() (Status, SubStatus) {
	status, _, refined := strings.Cut(string(s), ".")
	if !refined {
		return Status(status), ""
	}
	return Status(status), SubStatus(s)
}

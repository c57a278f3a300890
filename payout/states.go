package payout

import (
	"strings"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

// Status is where a payout is in its life.
type Status string

// The statuses.
const (
	StatusProcessing Status = "processing"
	StatusCompleted  Status = "completed"
	// StatusFailed means that nothing was sent, and the money is still owed.
	StatusFailed Status = "failed"
)

// SubStatus refines [StatusProcessing].
type SubStatus string

// The sub-statuses.
const (
	// SubStatusQueued waits for an earlier payout to the same payee.
	SubStatusQueued      SubStatus = "processing.queued"
	SubStatusSending     SubStatus = "processing.sending"
	SubStatusUnderReview SubStatus = "processing.underReview"
)

// Action is something that an operator can do to a payout.
type Action string

// The actions.
const (
	ActionHold     Action = "hold"
	ActionApprove  Action = "approve"
	ActionReject   Action = "reject"
	ActionRetry    Action = "retry"
	ActionReassign Action = "reassign"
	ActionDismiss  Action = "dismiss"
)

const (
	actionQueue   Action = "queue"
	actionSend    Action = "send"
	actionDeliver Action = "deliver"
	actionFail    Action = "fail"
)

// stage is the sub-status where there is one, and otherwise the status.
type stage string

const (
	queued      = stage(SubStatusQueued)
	sending     = stage(SubStatusSending)
	underReview = stage(SubStatusUnderReview)
	completed   = stage(StatusCompleted)
	failed      = stage(StatusFailed)
)

func machine() lifecycle.Machine[stage, Action] {
	type from = []stage
	return lifecycle.New[stage, Action](onramp.ResourcePayout, lifecycle.Table{
		lifecycle.Move(actionQueue, from{""}, queued),
		lifecycle.Move(actionSend, from{queued}, sending),
		lifecycle.Move(ActionHold, from{sending}, underReview),
		lifecycle.Move(ActionApprove, from{underReview}, sending),
		lifecycle.Move(actionDeliver, from{queued, sending, underReview, failed}, completed),
		lifecycle.Move(actionFail, from{sending}, failed),
		lifecycle.Move(ActionReject, from{queued, underReview}, failed),
		lifecycle.Move(ActionRetry, from{sending}, sending),
		lifecycle.Move(ActionReassign, from{sending}, sending),
		lifecycle.Move(ActionReassign, from{underReview}, underReview),
		lifecycle.Move(ActionDismiss, from{failed}, failed),
		lifecycle.Move(ActionDismiss, from{completed}, completed),
	})
}

func (s stage) split() (Status, SubStatus) {
	if status, _, refined := strings.Cut(string(s), "."); refined {
		return Status(status), SubStatus(s)
	}
	return Status(s), ""
}

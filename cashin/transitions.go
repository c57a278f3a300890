package cashin

import "github.com/onramp/onramp/internal/lifecycle"

// Status is where a cash-in is in its life.
type Status string

// The statuses.
const (
	StatusPending   Status = "pending"
	StatusCompleted Status = "completed"
	StatusExpired   Status = "expired"
)

// Action is something that can be done to a cash-in.
type Action string

// The actions of a host and of a till.
const (
	ActionRefresh Action = "refresh"
	ActionPay     Action = "pay"
)

const (
	actionCreate Action = "create"
	actionExpire Action = "expire"
)

func transitions() lifecycle.Table {
	type from = []Status
	return lifecycle.Table{
		lifecycle.Move(actionCreate, from{""}, StatusPending),
		lifecycle.Move(ActionRefresh, from{StatusPending}, StatusPending),
		lifecycle.Move(ActionPay, from{StatusPending}, StatusCompleted),
		lifecycle.Move(actionExpire, from{StatusPending}, StatusExpired),
	}
}

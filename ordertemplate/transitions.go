package ordertemplate

import "github.com/onramp/onramp/internal/lifecycle"

// Status is where a template is in its life.
type Status string

// The statuses. The first two are active, and count towards the network's limit.
const (
	StatusCreated Status = "CREATED"
	StatusUpdated Status = "UPDATED"
	// StatusConsumed means that the cash is in, and the purchase is being initiated.
	StatusConsumed Status = "CONSUMED"
	// StatusCompleted means that the purchase was initiated; its transaction
	// says whether the crypto has arrived.
	StatusCompleted Status = "COMPLETED"
	// StatusRejected means that the initiator refused. The deposit is then unapplied.
	StatusRejected Status = "REJECTED"
	StatusExpired  Status = "EXPIRED"
	StatusDeleted  Status = "DELETED"
)

// Action is something that can be done to a template.
type Action string

// The actions of a host and of a till.
const (
	ActionUpdate Action = "update"
	ActionDelete Action = "delete"
	ActionPay    Action = "pay"
	// ActionRefresh is allowed in every status. It makes a new template, and so
	// is no transition of the old one.
	ActionRefresh Action = "refresh"
)

const (
	actionCreate   Action = "create"
	actionExpire   Action = "expire"
	actionComplete Action = "complete"
	actionReject   Action = "reject"
)

func transitions() lifecycle.Table {
	type from = []Status
	return lifecycle.Table{
		lifecycle.Move(actionCreate, from{""}, StatusCreated),
		lifecycle.Move(ActionUpdate, active(), StatusUpdated),
		lifecycle.Move(ActionPay, active(), StatusConsumed),
		lifecycle.Move(actionComplete, from{StatusConsumed}, StatusCompleted),
		lifecycle.Move(actionReject, from{StatusConsumed}, StatusRejected),
		lifecycle.Move(actionExpire, active(), StatusExpired),
		lifecycle.Move(ActionDelete, active(), StatusDeleted),
	}
}

func active() []Status { return []Status{StatusCreated, StatusUpdated} }

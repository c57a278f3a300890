package ordertemplate

import (
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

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

// The actions. A till pays, the library completes, rejects and expires, and the
// host does the rest.
const (
	ActionCreate   Action = "create"
	ActionUpdate   Action = "update"
	ActionPay      Action = "pay"
	ActionComplete Action = "complete"
	ActionReject   Action = "reject"
	ActionExpire   Action = "expire"
	ActionDelete   Action = "delete"
	// ActionRefresh is allowed in every status. It makes a new template, and so
	// is no move of the old one's [StateMachine].
	ActionRefresh Action = "refresh"
)

// StateMachine returns the life of a template, by which a [Service] decides. The
// service also refuses [ActionUpdate] on a sealed template.
func StateMachine() onramp.StateMachine[Status, Action] { return newMachine() }

func newMachine() lifecycle.Machine[Status, Action] {
	type from = []Status
	return lifecycle.New[Status, Action](onramp.ResourceOrderTemplate, lifecycle.Table{
		lifecycle.Move(ActionCreate, from{""}, StatusCreated),
		lifecycle.Move(ActionUpdate, active(), StatusUpdated),
		lifecycle.Move(ActionPay, active(), StatusConsumed),
		lifecycle.Move(ActionComplete, from{StatusConsumed}, StatusCompleted),
		lifecycle.Move(ActionReject, from{StatusConsumed}, StatusRejected),
		lifecycle.Move(ActionExpire, active(), StatusExpired),
		lifecycle.Move(ActionDelete, active(), StatusDeleted),
	})
}

// Active reports whether a template in this status counts towards its network's limit.
func (s Status) Active() bool { return slices.Contains(active(), s) }

func active() []Status { return []Status{StatusCreated, StatusUpdated} }

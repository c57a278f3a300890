package onramp

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/null"
)

// backOffice makes the changes that belong to no one service. They need the
// write path, which imports this package, so the first service installs them.
type backOffice interface {
	SetPause(ctx context.Context, target PauseTarget, active bool, audit Audit) (Pause, error)
	Pauses(ctx context.Context) ([]Pause, error)
	Approval(ctx context.Context, id string) (Approval, error)
	DeclineApproval(ctx context.Context, id string, audit Audit) (Approval, error)
	Erase(ctx context.Context, customerID string, params EraseParams) (Erasure, error)
	ErasureStatus(ctx context.Context, customerID string) (ErasureStatus, error)
	CatchUp(ctx context.Context) error
}

func (c *Core) backOffice(ctx context.Context) (backOffice, error) {
	core, err := c.inside(ctx)
	if err != nil {
		return nil, err
	}
	installed, _ := kernel.Provided[kernel.BackOffice](core)
	office, ok := installed.(backOffice)
	if !ok {
		return nil, invalid("core", "has no service yet: call a constructor such as transaction.New first")
	}
	return office, nil
}

// CatchUp has the worker go over the stored records again, and book what the
// ledger lacks. The worker does this by itself when the ledger is first turned on.
// Call CatchUp after a process has run on the store without the ledger.
func (c *Core) CatchUp(ctx context.Context) error {
	office, err := c.backOffice(ctx)
	if err != nil {
		return err
	}
	return office.CatchUp(ctx)
}

// PauseTarget names what a pause stops: "deliveries", a retail network as in
// "network:greendot", or an asset as in "asset:usdc:polygon".
type PauseTarget string

// PauseDeliveries makes all crypto deliveries wait.
const PauseDeliveries PauseTarget = "deliveries"

// PauseNetwork is the target that stops new codes and authorizations on a
// retail network. Standing authorizations are honoured.
func PauseNetwork(name string) PauseTarget { return PauseTarget("network:" + name) }

// PauseAsset is the target that does the same for an asset on a chain.
func PauseAsset(asset, network string) PauseTarget {
	return PauseTarget("asset:" + asset + ":" + network)
}

// Pause is the state of one target. Its events are the history of that target.
type Pause struct {
	ID     string      `json:"id"`
	Target PauseTarget `json:"target"`
	Active bool        `json:"active"`
	// Actor, Note and PausedAt describe the latest pause.
	Actor    string    `json:"actor"`
	Note     string    `json:"note"`
	PausedAt time.Time `json:"pausedAt"`
}

// ResourceType returns [ResourcePause].
func (Pause) ResourceType() ResourceType { return ResourcePause }

// MarshalJSON writes what is unset as null.
func (p Pause) MarshalJSON() ([]byte, error) {
	type plain Pause
	return json.Marshal(struct {
		plain
		Actor    *string    `json:"actor"`
		Note     *string    `json:"note"`
		PausedAt *time.Time `json:"pausedAt"`
	}{plain(p), null.IfZero(p.Actor), null.IfZero(p.Note), null.IfZero(p.PausedAt)})
}

// Pause stops a target until [Core.Resume]. It takes effect in this process at
// once, and in every other within its PollInterval. Pausing a target that is
// already paused changes nothing.
func (c *Core) Pause(ctx context.Context, target PauseTarget, audit Audit) (Pause, error) {
	return c.setPause(ctx, target, true, audit)
}

// Resume lifts a pause. Resuming a target that is not paused changes nothing.
func (c *Core) Resume(ctx context.Context, target PauseTarget, audit Audit) (Pause, error) {
	return c.setPause(ctx, target, false, audit)
}

func (c *Core) setPause(ctx context.Context, target PauseTarget, active bool, audit Audit) (Pause, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return Pause{}, err
	}
	return office.SetPause(ctx, target, active, audit)
}

// Pauses returns the pauses that are active, in the order of their targets.
func (c *Core) Pauses(ctx context.Context) ([]Pause, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return nil, err
	}
	return office.Pauses(ctx)
}

// PauseTargets returns, in order, what the services of this core can pause.
func (c *Core) PauseTargets() []PauseTarget {
	core := (*kernel.Core)(c)
	if !core.Built() {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(kernel.Registered[PauseTarget](core))))
}

// Approval is one person's request for an action that takes two, such as applying
// a very large deposit. The first call records the request and returns
// [ErrApprovalRequired]. The same call by another actor within a day carries the
// action out. A call on other terms, such as for another address, is a new request.
// Pending requests wait in [QueueApprovals].
type Approval struct {
	ID     string         `json:"id"`
	Status ApprovalStatus `json:"status"`
	// Action is the call to repeat, such as "retail.Apply".
	Action string `json:"action"`
	// ResourceID is what the action is on. It is empty if the action creates something.
	ResourceID string `json:"resource,omitempty"`
	// Amount of Asset is the money at stake. Asset may be a currency, such as "usd".
	Amount Amount `json:"amount"`
	Asset  string `json:"asset"`
	// Terms holds all else that the second call must agree on, such as the customer
	// and the address.
	Terms map[string]string `json:"terms,omitempty"`

	RequestedBy string    `json:"requestedBy"`
	RequestedAt time.Time `json:"requestedAt"`
	ExpiresAt   time.Time `json:"expiresAt"`
	// DecidedBy is the actor who granted or declined the request.
	DecidedBy string `json:"decidedBy,omitempty"`
}

// ApprovalStatus says what became of a request for a second person.
type ApprovalStatus string

// The statuses of an approval. Any but the first can be requested again.
const (
	ApprovalPending  ApprovalStatus = "pending"
	ApprovalGranted  ApprovalStatus = "granted"
	ApprovalDeclined ApprovalStatus = "declined"
	ApprovalLapsed   ApprovalStatus = "lapsed"
)

// ResourceType returns [ResourceApproval].
func (Approval) ResourceType() ResourceType { return ResourceApproval }

// MarshalJSON writes the fields by their tags.
func (a Approval) MarshalJSON() ([]byte, error) {
	type plain Approval
	return json.Marshal(plain(a))
}

// Approval returns one request for a second person.
func (c *Core) Approval(ctx context.Context, id string) (Approval, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return Approval{}, err
	}
	return office.Approval(ctx, id)
}

// DeclineApproval ends a pending request, and nothing is carried out. Whoever made
// the request may decline it too.
func (c *Core) DeclineApproval(ctx context.Context, id string, audit Audit) (Approval, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return Approval{}, err
	}
	return office.DeclineApproval(ctx, id, audit)
}

// EraseParams says who erases a customer's personal data, and how much of it.
type EraseParams struct {
	// Audit needs an actor. Its note is on [EventErasureStarted]. The note might
	// name the customer, so it is removed 30 days after the erasure has finished,
	// or at once by another erasure of the same customer.
	Audit Audit
	// ComplianceNotes also erases the notes on reviews and freezes. They are
	// compliance records, and stay by default.
	ComplianceNotes bool
}

// Erasure is the record of erasing one customer's personal data.
type Erasure struct {
	ID              string    `json:"id"`
	CustomerID      string    `json:"customerId"`
	ComplianceNotes bool      `json:"complianceNotes"`
	StartedAt       time.Time `json:"startedAt"`
	// FinishedAt is zero while the worker has yet to finish.
	FinishedAt time.Time `json:"finishedAt"`
}

// ResourceType returns [ResourceErasure].
func (Erasure) ResourceType() ResourceType { return ResourceErasure }

// MarshalJSON writes finishedAt as null until it is set.
func (e Erasure) MarshalJSON() ([]byte, error) {
	type plain Erasure
	return json.Marshal(struct {
		plain
		FinishedAt *time.Time `json:"finishedAt"`
	}{plain(e), null.IfZero(e.FinishedAt)})
}

// Erase removes a customer's names, addresses and metadata, and operators' notes
// about them, from their resources and from every event. Amounts, ids,
// destinations, references and hashes stay, because the books and the protection
// against paying twice need them.
//
// It returns [ErrNotFound] for an id that neither the store nor [Customers] knows,
// and [ErrErasureRefused] while anything of the customer's is open, owed
// or frozen. Otherwise it records the erasure, and the worker carries it out and
// emits [EventErasureFinished]. It may be repeated.
func (c *Core) Erase(ctx context.Context, customerID string, params EraseParams) (Erasure, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return Erasure{}, err
	}
	return office.Erase(ctx, customerID, params)
}

// ErasureStatus says whether a customer can be erased, and whether they have been.
type ErasureStatus struct {
	// Obstacles has the first ten things that would refuse an erasure now.
	Obstacles []Obstacle `json:"obstacles"`
	// Latest is the customer's latest erasure, or nil.
	Latest *Erasure `json:"latest"`
}

// Obstacle is a resource that is still open, owed or frozen.
type Obstacle struct {
	Type ResourceType `json:"type"`
	ID   string       `json:"id"`
	// Reason is a few words of English, such as "is awaiting its refund".
	Reason string `json:"reason"`
}

// ErasureStatus returns what [Core.Erase] would meet. It changes nothing.
func (c *Core) ErasureStatus(ctx context.Context, customerID string) (ErasureStatus, error) {
	office, err := c.backOffice(ctx)
	if err != nil {
		return ErasureStatus{}, err
	}
	return office.ErasureStatus(ctx, customerID)
}

// Damage reports a stored record that cannot be decoded. Lists leave the record
// out and name it. The report clears itself once the record has been repaired
// or removed.
type Damage struct {
	ID string `json:"id"`
	// Kind and RecordID are the record's key in the store.
	Kind     string    `json:"kind"`
	RecordID string    `json:"recordId"`
	FoundAt  time.Time `json:"foundAt"`
	Cleared  bool      `json:"cleared"`
}

// ResourceType returns [ResourceDamage].
func (Damage) ResourceType() ResourceType { return ResourceDamage }

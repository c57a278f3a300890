package write

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
)

const (
	// approvalLifetime is how long a request waits for its second person.
	approvalLifetime = 24 * time.Hour
	// maxLead is how far ahead of this process's clock a request may be dated.
	maxLead = time.Hour
)

// Proposal is an action that takes two people, with all that they must agree on.
// The fields before Key are those of onramp.Approval.
type Proposal struct {
	Action     string            `json:"action"`
	ResourceID string            `json:"resource,omitempty"`
	Amount     onramp.Amount     `json:"amount"`
	Asset      string            `json:"asset"`
	Terms      map[string]string `json:"terms,omitempty"`
	// Key is the caller's idempotency key, if the action has one. The two need not agree on it.
	Key string `json:"key,omitempty"`
}

func (p Proposal) id() string {
	parts := []string{p.Action, p.ResourceID, p.Amount.Decimal.String(), p.Asset}
	for _, name := range slices.Sorted(maps.Keys(p.Terms)) {
		parts = append(parts, name, p.Terms[name])
	}
	return ids.Approval.Derive(parts...)
}

// Approval is the stored state of a proposal. Its events are the history of every
// request for that proposal.
type Approval struct {
	ID string `json:"id"`
	Proposal
	Status      onramp.ApprovalStatus `json:"status"`
	RequestedBy string                `json:"requestedBy"`
	RequestedAt time.Time             `json:"requestedAt"`
	DecidedBy   string                `json:"decidedBy,omitempty"`
}

// Place files a request under the resource that it is about, due when it lapses.
func (a *Approval) Place() kernel.Place {
	place := kernel.Place{Kind: kernel.KindApproval, ID: a.ID, Owner: a.ResourceID, Status: string(a.Status)}
	if a.Status == onramp.ApprovalPending {
		place.Due = a.expiresAt()
	}
	return place
}

// Queues puts a pending request in the backlog.
func (a *Approval) Queues() []onramp.Queue {
	if a.Status == onramp.ApprovalPending {
		return []onramp.Queue{onramp.QueueApprovals}
	}
	return nil
}

func (a *Approval) expiresAt() time.Time { return a.RequestedAt.Add(approvalLifetime) }

// statusAt also lapses a request that a fast clock has dated, which would
// otherwise stand for longer than a day.
func (a *Approval) statusAt(now time.Time) onramp.ApprovalStatus {
	if age := now.Sub(a.RequestedAt); a.Status == onramp.ApprovalPending && (age >= approvalLifetime || age < -maxLead) {
		return onramp.ApprovalLapsed
	}
	return a.Status
}

// View returns the request as it stands now.
func (a *Approval) View(now time.Time) onramp.Approval {
	return onramp.Approval{
		ID: a.ID, Status: a.statusAt(now), Action: a.Action, ResourceID: a.ResourceID, Amount: a.Amount, Asset: a.Asset, Terms: maps.Clone(a.Proposal.Terms),
		RequestedBy: a.RequestedBy, RequestedAt: a.RequestedAt, ExpiresAt: a.expiresAt(), DecidedBy: a.DecidedBy,
	}
}

func (a *Approval) end(u *Unit, status onramp.ApprovalStatus, audit onramp.Audit) {
	a.Status, a.DecidedBy = status, audit.Actor
	u.Emit(a, Change{Name: onramp.EventName("approval." + status), Audit: audit, Data: a.View(u.Now)})
}

// SecondPerson succeeds if another actor has asked for this very proposal within a day.
// It returns that actor's Key, and the unit's later events name both people. Otherwise
// the error is a refusal for Commands or UpdateOrRefuse, which commit only the request.
//
// Call it after every check that could refuse the action, so that nobody is asked
// in vain, and before any provider call that has an effect.
func SecondPerson(u *Unit, audit onramp.Audit, proposal Proposal) (firstKey string, err error) {
	a, err := Find[Approval](u, proposal.id())
	switch {
	case err != nil:
		return "", err
	case a == nil || a.statusAt(u.Now) != onramp.ApprovalPending:
		u.discard()
		a = &Approval{ID: proposal.id(), Proposal: proposal, Status: onramp.ApprovalPending, RequestedBy: audit.Actor, RequestedAt: u.Now}
		u.Emit(a, Change{Name: onramp.EventApprovalRequested, Audit: audit, Data: a.View(u.Now)})
		return "", RefuseAfterCommit(errApprovalRequired(a))
	case check.Fold(a.RequestedBy) == check.Fold(audit.Actor):
		return "", errApprovalRequired(a)
	}
	u.requestedBy = a.RequestedBy
	a.end(u, onramp.ApprovalGranted, audit)
	return a.Key, nil
}

func errApprovalRequired(a *Approval) error {
	return check.Refuse(onramp.ErrApprovalRequired, "", "this takes two people: request "+a.ID+" waits for someone else to repeat the action within a day")
}

// discard forgets all that the unit has put and emitted.
func (u *Unit) discard() {
	for _, s := range u.slots {
		s.dirty = false
	}
	u.events, u.after = nil, nil
}

// DeclineApproval ends a pending request.
func DeclineApproval(ctx context.Context, core *kernel.Core, id string, audit onramp.Audit) (onramp.Approval, error) {
	pending := func(u *Unit, a *Approval, action string) error {
		if status := a.statusAt(u.Now); status != onramp.ApprovalPending {
			cause := &onramp.TransitionError{Resource: onramp.ResourceApproval, ID: a.ID, Status: string(status), Action: action}
			return &onramp.Error{Code: onramp.ErrInvalidTransition, Message: cause.Error(), Err: cause}
		}
		return nil
	}
	return NewCommands(core, pending, (*Approval).View).Operate(ctx, "core.DeclineApproval", id, "decline", audit, func(u *Unit, a *Approval) error {
		a.end(u, onramp.ApprovalDeclined, audit)
		return nil
	})
}

// WorkApprovals puts requests in the backlog, and has the worker lapse them.
func WorkApprovals(core *kernel.Core) {
	QueueByMark(core, onramp.QueueApprovals)
	Appraise(core, func(a *Approval) kernel.Stake { return kernel.Stake{Amount: a.Amount.Decimal, Asset: a.Asset} })
	WhenDue[Approval](core, "approval.lapse", nil, func(u *Unit, a *Approval) error {
		a.end(u, onramp.ApprovalLapsed, onramp.Audit{})
		return nil
	})
}

// Terms lets the erasure of a customer find the notes on a request about their money.
func (a *Approval) Terms() []string {
	terms := []string{kernel.About(cmp.Or(a.ResourceID, a.ID))}
	if customer := a.Proposal.Terms["customer"]; customer != "" {
		terms = append(terms, kernel.About(customer))
	}
	return terms
}

package write

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
)

// actionUnfreeze is the one action that frozen money allows, in every flow.
const actionUnfreeze = "unfreeze"

// Freezable is a resource whose money compliance can freeze.
type Freezable interface {
	Frozen() bool
}

// Commands is how a service acts on one of its resources: load the row P, permit
// the action A, act, and return the view V. The zero value refuses every call.
type Commands[P Row, A ~string, V any] struct {
	core   *kernel.Core
	load   func(*Unit, string) (P, error)
	permit func(*Unit, P, A) error
	view   func(P, time.Time) V
}

// NewCommands returns the commands on records of type T. Permit holds the
// service's own rules, and need not check for a freeze.
func NewCommands[T any, P RowOf[T], A ~string, V any](core *kernel.Core, permit func(*Unit, P, A) error, view func(P, time.Time) V) Commands[P, A, V] {
	return Commands[P, A, V]{core: core, load: Load[T, P], permit: permit, view: view}
}

// Do applies act to a resource that permits the action, and commits. Act may
// return RefuseAfterCommit, or what SecondPerson returns.
func (c Commands[P, A, V]) Do(ctx context.Context, operation, id string, action A, act func(*Unit, P) error) (V, error) {
	return UpdateOrRefuse(ctx, c.core, operation, func(u *Unit) (shown V, err error) {
		row, err := c.load(u, id)
		if err != nil {
			return shown, err
		}
		if err := c.Permit(u, row, action); err != nil {
			return shown, err
		}
		if err := act(u, row); err != nil {
			return shown, err
		}
		return c.view(row, u.Now), nil
	})
}

// Operate is Do for a staff action, whose audit must name the actor.
func (c Commands[P, A, V]) Operate(ctx context.Context, operation, id string, action A, audit onramp.Audit, act func(*Unit, P) error) (V, error) {
	if err := check.Operator(audit); err != nil {
		var none V
		return none, err
	}
	return c.Do(ctx, operation, id, action, act)
}

// Permit refuses an action on frozen money, and whatever the service's rules refuse.
func (c Commands[P, A, V]) Permit(u *Unit, row P, action A) error {
	money, freezable := Row(row).(Freezable)
	switch frozen := freezable && money.Frozen(); {
	case frozen && action != actionUnfreeze:
		return ErrFrozen()
	case !frozen && action == actionUnfreeze:
		place := row.Place()
		cause := &onramp.TransitionError{Resource: onramp.ResourceType(place.Kind), ID: place.ID, Status: place.Status, Action: actionUnfreeze}
		return cmp.Or[error](c.permit(u, row, action), &onramp.Error{Code: onramp.ErrInvalidTransition, Message: "the money is not frozen", Err: cause})
	}
	return c.permit(u, row, action)
}

// ErrFrozen is the refusal of an action on frozen money.
func ErrFrozen() error {
	return check.Refuse(onramp.ErrFrozen, "", "the money is frozen: unfreeze it first")
}

// Allowed returns those of the actions that a resource permits now.
func (c Commands[P, A, V]) Allowed(ctx context.Context, id string, actions ...A) ([]A, error) {
	return Read(ctx, c.core, func(u *Unit) ([]A, error) {
		row, err := c.load(u, id)
		if err != nil {
			return nil, err
		}
		allowed := []A{}
		for _, action := range actions {
			switch err := c.Permit(u, row, action); {
			case err == nil:
				allowed = append(allowed, action)
			case errors.Is(err, onramp.ErrUnavailable):
				return nil, err
			}
		}
		return allowed, nil
	})
}

// afterCommit marks a refusal that does not undo its unit.
type afterCommit struct{ error }

func (a afterCommit) Unwrap() error { return a.error }

// RefuseAfterCommit marks a refusal for UpdateOrRefuse, and leaves nil as it is.
// It is for a request that must fail, but has learned something worth keeping.
func RefuseAfterCommit(refusal error) error {
	if refusal == nil {
		return nil
	}
	return afterCommit{refusal}
}

// UpdateOrRefuse is Update for a decide that may return RefuseAfterCommit. It
// then commits the unit, and returns the refusal only if that commit succeeds.
func UpdateOrRefuse[T any](ctx context.Context, core *kernel.Core, operation string, decide func(*Unit) (T, error)) (T, error) {
	type outcome struct {
		result  T
		refusal error
	}
	o, err := Update(ctx, core, operation, func(u *Unit) (outcome, error) {
		result, err := decide(u)
		if marked, ok := errors.AsType[afterCommit](err); ok {
			return outcome{refusal: marked.error}, nil
		}
		return outcome{result: result}, err
	})
	if err != nil {
		return o.result, err
	}
	return o.result, o.refusal
}

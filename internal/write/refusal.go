package write

import (
	"context"
	"errors"

	"github.com/onramp/onramp/internal/kernel"
)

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

package write

import (
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
)

// Call makes one isolated, observed provider call. Any error is an unknown outcome.
func Call[T any](ctx context.Context, core *kernel.Core, name string, call func(context.Context) (T, error)) (T, error) {
	return CallOne(ctx, core, name, "", call)
}

// CallOne is Call for one of several providers of a sort, so that one which hangs shuts no other out.
func CallOne[T any](ctx context.Context, core *kernel.Core, name, provider string, call func(context.Context) (T, error)) (T, error) {
	began := time.Now()
	value, err := Invoke(ctx, core, name+" "+provider, call)
	core.Observe(ctx, kernel.Observation{Type: kernel.ObservedProviderCall, Name: name, Duration: time.Since(began), Err: err})
	if err != nil {
		var zero T
		return zero, check.Unavailable(providerError{name, check.Uncoded(err)})
	}
	return value, nil
}

type providerError struct {
	name  string
	cause error
}

func (e providerError) Error() string { return e.name + ": " + e.cause.Error() }
func (e providerError) Unwrap() error { return e.cause }

// Unanswered reports whether err is a provider's failure, and not the store's.
func Unanswered(err error) bool { return errors.As(err, new(providerError)) }

// LogRetry notes a provider's failure that only the worker will hear of.
func LogRetry(ctx context.Context, core *kernel.Core, id string, err error) {
	if err != nil && ctx.Err() == nil {
		core.Log().WarnContext(ctx, "provider gave no answer and will be asked again", "id", id, "error", err)
	}
}

// answers holds what providers said during one Update, across its attempts.
type answers map[question]any

type question struct{ name, argument string }

// Ask is Call for a question that changes nothing. The answer is remembered by
// its argument, so a conflict does not ask again.
func Ask[T any](u *Unit, name, argument string, call func(context.Context) (T, error)) (T, error) {
	q := question{name, argument}
	if value, ok := u.answers[q].(T); ok {
		return value, nil
	}
	value, err := Call(u.ctx, u.core, name, call)
	if err == nil {
		u.answers[q] = value
	}
	return value, err
}

// LookUp is Ask for something that the provider may not know, which gives nil.
func LookUp[T any](u *Unit, name, argument string, call func(context.Context) (T, error)) (*T, error) {
	return Ask(u, name, argument, func(ctx context.Context) (*T, error) {
		value, err := call(ctx)
		if errors.Is(err, onramp.ErrNotFound) {
			return nil, nil
		}
		return &value, err
	})
}

// Customer returns what the host knows of a customer, or nil for an unknown id.
func (u *Unit) Customer(id string) (*onramp.Customer, error) {
	customers, _ := kernel.Provided[onramp.Customers](u.core)
	return LookUp(u, "Customers.Customer", id, func(ctx context.Context) (onramp.Customer, error) {
		return customers.Customer(ctx, id)
	})
}

// ApprovedCustomer returns the customer that a request names, who must exist
// and have passed KYC.
func (u *Unit) ApprovedCustomer(id string) (*onramp.Customer, error) {
	customer, err := u.Customer(id)
	switch {
	case err != nil:
		return nil, err
	case customer == nil:
		return nil, check.Refuse(onramp.ErrInvalidArgument, "customerId", "is not a known customer")
	case customer.KYC != onramp.KYCApproved:
		return nil, check.Refuse(onramp.ErrCustomerNotEligible, "customerId", "has not passed KYC")
	}
	return customer, nil
}

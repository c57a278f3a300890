package flowtest

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/onramp/onramp"
)

// Must unwraps a result, as in Must(f())(t).
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// Equal fails the test if got differs from want.
func Equal[T any](t testing.TB, what string, got, want T, options ...cmp.Option) {
	t.Helper()
	if diff := cmp.Diff(want, got, options...); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// Refused fails the test unless err has the code, and returns the error.
func Refused(t testing.TB, err error, code onramp.ErrorCode) *onramp.Error {
	t.Helper()
	var refusal *onramp.Error
	if !errors.As(err, &refusal) || refusal.Code != code || !errors.Is(err, code) {
		t.Fatalf("got error %v, want %s", err, code)
	}
	return refusal
}

// RefusedTransition fails the test unless err is this transition error.
func RefusedTransition(t testing.TB, err error, resource onramp.ResourceType, id, status, action string) {
	t.Helper()
	cause, _ := errors.AsType[*onramp.TransitionError](Refused(t, err, onramp.ErrInvalidTransition))
	Equal(t, "error", cause, &onramp.TransitionError{Resource: resource, ID: id, Status: status, Action: action})
}

// Fault returns an error's code and field, whatever came with it.
func Fault[T any](_ T, err error) string {
	refusal, ok := errors.AsType[*onramp.Error](err)
	if !ok {
		return fmt.Sprint(err)
	}
	return strings.TrimSpace(string(refusal.Code) + " " + refusal.Param)
}

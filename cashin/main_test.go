package cashin_test

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/flowtest"
	"github.com/onramp/onramp/sandbox"
)

var stores ft.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

const (
	greenDot = sandbox.GreenDot
	instant  = time.Millisecond // the smallest step of the library's clock
)

// onEachStore runs a test in a new sandbox on each sort of store.
func onEachStore(t *testing.T, test func(*testing.T, *ft.Env)) {
	t.Parallel()
	stores.Each(t, func(t *testing.T, open ft.Open) { test(t, ft.New(t, open(t))) })
}

func expectTransitionError(t *testing.T, err error, id, status, action string) {
	t.Helper()
	var cause *onramp.TransitionError
	errors.As(ft.Refused(t, err, onramp.ErrInvalidTransition), &cause)
	ft.Equal(t, "error", cause, &onramp.TransitionError{Resource: onramp.ResourceCashIn, ID: id, Status: status, Action: action})
}

// history is the last parts of the names of a resource's events.
func history(e *ft.Env, id string) string {
	var names []string
	for _, name := range e.EventNames(id) {
		names = append(names, string(name[strings.LastIndex(string(name), ".")+1:]))
	}
	return strings.Join(names, " ")
}

// fault returns an error's code and field, whatever came with it.
func fault[T any](_ T, err error) string {
	var refusal *onramp.Error
	if !errors.As(err, &refusal) {
		return fmt.Sprint(err)
	}
	return strings.TrimSpace(string(refusal.Code) + " " + refusal.Param)
}

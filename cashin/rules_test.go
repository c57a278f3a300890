package cashin_test

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/looplab/fsm"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
)

func TestTheStateMachine(t *testing.T) {
	const no = ""
	actions := []cashin.Action{"create", "refresh", "pay", "expire", "cancel"}
	for status, row := range map[cashin.Status][5]cashin.Status{
		//           create, refresh, pay, expire, cancel
		"":          {"pending", no, no, no, no},
		"pending":   {no, "pending", "completed", "expired", "expired"},
		"completed": {no, no, no, no, no},
		"expired":   {no, no, no, no, no},
	} {
		var allowed []cashin.Action
		for i, action := range actions {
			want, legal := status, row[i] != no
			if legal {
				want, allowed = row[i], append(allowed, action)
			}
			next, err := cashin.StateMachine().Next(status, action)
			called := false
			running := cashin.StateMachine().FSM(status, fsm.Callbacks{"after_event": func(context.Context, *fsm.Event) { called = true }})
			_ = running.Event(t.Context(), string(action))
			ft.Equal(t, fmt.Sprint(action, " from ", status),
				[]any{next, errors.Is(err, onramp.ErrInvalidTransition), running.Current(), called}, []any{want, !legal, string(want), legal})
		}
		ft.Equal(t, string(status), cashin.StateMachine().Actions(status), allowed)
	}
}

package retail_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/looplab/fsm"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/golden"
	"github.com/onramp/onramp/retail"
)

// reach brings a new payment's deposit to a status.
func reach(e *ft.Env, status retail.Status) (retail.DepositParams, retail.Deposit) {
	k, ctx := cashInTicket(e), e.T.Context()
	p := k.payment(e)
	switch status {
	case retail.StatusAuthorized:
		return p, e.Authorize(p)
	case retail.StatusLapsed:
		d := e.Authorize(p)
		e.Clock.Advance(12 * time.Hour)
		return p, d
	case retail.StatusVoided:
		e.Authorize(p)
		return p, ft.Must(void(e, p))(e.T)
	case retail.StatusApplied:
		return p, e.Deposit(p)
	case retail.StatusReceived:
		defer recoverRates(e)
		return p, receive(e, p)
	}
	p.LocationID = "loc_elsewhere"
	switch status {
	case retail.StatusDeclined:
		return p, e.Authorize(p)
	case retail.StatusUnapplied:
		return p, e.Deposit(p)
	}
	return p, ft.Must(e.Till.Return(ctx, e.Deposit(p).ID, ft.Operator()))(e.T)
}

func act(e *ft.Env, action retail.Action, p retail.DepositParams, id string) (retail.Deposit, error) {
	switch ctx := e.T.Context(); action {
	case "authorize":
		return e.Till.Authorize(ctx, retail.AuthorizeParams(p))
	case retail.ActionDeposit:
		return e.Till.Deposit(ctx, p)
	case retail.ActionVoid:
		return void(e, p)
	case retail.ActionApply:
		return e.Till.Apply(ctx, id, ft.Operator())
	case retail.ActionApplyTo:
		owner := templateTicket(e)
		return e.Till.ApplyTo(ctx, id, retail.ApplyToParams{ResourceID: owner.id, Audit: ft.Operator()})
	case retail.ActionFreeze:
		return e.Till.Freeze(ctx, id, ft.Operator())
	case retail.ActionUnfreeze:
		return e.Till.Unfreeze(ctx, id, ft.Operator())
	default:
		return e.Till.Return(ctx, id, ft.Operator())
	}
}

func TestEveryStatusAgainstEveryAction(t *testing.T) {
	const no, same = "refused", "unchanged"
	actions := []retail.Action{
		"authorize", retail.ActionDeposit, retail.ActionVoid,
		retail.ActionApply, retail.ActionReturn, retail.ActionApplyTo, retail.ActionFreeze, retail.ActionUnfreeze,
	}
	table := map[retail.Status][8]retail.Status{
		"authorized": {same, "applied", "voided", no, no, no, no, no},
		"declined":   {same, "unapplied", "voided", no, no, no, no, no}, // still at the wrong store
		"lapsed":     {same, "unapplied", "voided", no, no, no, no, no}, // the code has expired too
		"voided":     {same, "unapplied", same, no, no, no, no, no},
		"received":   {same, "applied", no, no, no, no, no, no},
		"applied":    {same, same, no, no, no, no, no, no},
		"unapplied":  {same, same, no, "applied", "returned", "applied", "unapplied", no},
		"returned":   {same, same, no, no, no, no, no, no},
	}
	e := ft.New(t, ft.Memory(t))
	for status, row := range table {
		for i, action := range actions {
			within(e, string(status)+"/"+string(action), func(t *testing.T, e *ft.Env) {
				p, d := reach(e, status)
				allowed := ft.Must(e.Till.Allowed(t.Context(), d.ID))(t)
				ft.Equal(t, "allowed", slices.Contains(allowed, action), row[i] != no && row[i] != same)

				want := row[i]
				if want == no || want == same {
					want = status
				}
				if status == retail.StatusReceived && action == retail.ActionVoid {
					want = retail.StatusUnapplied // although it is refused
				}
				got, err := act(e, action, p, d.ID)
				if row[i] == no {
					var cause *onramp.TransitionError
					errors.As(ft.Refused(t, err, onramp.ErrInvalidTransition), &cause)
					ft.Equal(t, "error", cause, &onramp.TransitionError{Resource: "deposit", ID: d.ID, Status: string(want), Action: string(action)})
				} else {
					ft.Equal(t, "result", ft.Must(got, err)(t).Status, want)
				}
				ft.Equal(t, "status", reread(e, d).Status, want)
			})
		}
	}
}

func TestStateMachine(t *testing.T) {
	type moves = map[retail.Action]retail.Status
	table := map[retail.Status]moves{
		"": {
			"authorize": "authorized", "decline": "declined", "void": "voided",
			"deposit": "applied", "set_aside": "unapplied", "receive": "received",
		},
		"authorized": {"deposit": "applied", "set_aside": "unapplied", "void": "voided", "lapse": "lapsed"},
		"declined":   {"deposit": "applied", "set_aside": "unapplied", "void": "voided", "receive": "received"},
		"lapsed":     {"deposit": "applied", "set_aside": "unapplied", "void": "voided", "receive": "received"},
		"voided":     {"set_aside": "unapplied"},
		"received":   {"deposit": "applied", "set_aside": "unapplied"},
		"applied":    {"unapply": "unapplied", "resolve_void": "applied"},
		"unapplied":  {"apply": "applied", "apply_to": "applied", "return": "returned", "freeze": "unapplied", "unfreeze": "unapplied"},
		"returned":   {},
	}
	machine := retail.StateMachine()
	ft.Equal(t, "statuses", len(machine.Statuses()), len(table)-1)
	for status, want := range table {
		looked, driven := moves{}, moves{}
		for _, action := range machine.Actions(status) {
			looked[action] = ft.Must(machine.Next(status, action))(t)
			running := machine.FSM(status, fsm.Callbacks{"after_event": func(_ context.Context, event *fsm.Event) {
				driven[action] = retail.Status(event.FSM.Current())
			}})
			if err := running.Event(t.Context(), string(action)); err != nil && !errors.As(err, new(fsm.NoTransitionError)) {
				t.Error(err)
			}
		}
		ft.Equal(t, string(status), []moves{looked, driven}, []moves{want, want})
	}
	golden.Diagram(t, "../docs/till.md", machine.Diagram())
}

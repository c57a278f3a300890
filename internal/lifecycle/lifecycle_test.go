package lifecycle_test

import (
	"context"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/looplab/fsm"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

func table() lifecycle.Table {
	return lifecycle.Table{
		lifecycle.Move("create", []string{""}, "open.new"),
		lifecycle.Move("edit", []string{"open.new", "edited"}, "edited"),
		lifecycle.Move("touch", []string{"edited"}, "edited"),
		lifecycle.Move("close", []string{"edited"}, "closed"),
	}
}

func TestAnIllegalMoveNamesItselfAndChangesNothing(t *testing.T) {
	status := "closed"
	err := lifecycle.New[string, string]("thing", table()).Apply("id", &status, "edit")
	cause, _ := errors.AsType[*onramp.TransitionError](err)
	want := &onramp.TransitionError{Resource: "thing", ID: "id", Status: "closed", Action: "edit"}
	if diff := cmp.Diff(want, cause); diff != "" || status != "closed" {
		t.Errorf("the status is %s: %s", status, diff)
	}
}

func TestVerify(t *testing.T) {
	for _, tt := range []struct {
		name  string
		extra lifecycle.Table
		sound bool
	}{
		{"a sound table", nil, true},
		{"one move with two ends", lifecycle.Table{lifecycle.Move("close", []string{"edited"}, "open.new")}, false},
		{"a status that nothing reaches", lifecycle.Table{lifecycle.Move("close", []string{"mistyped"}, "closed")}, false},
	} {
		err := lifecycle.New[string, string]("thing", append(table(), tt.extra...)).Verify(t.Context())
		if (err == nil) != tt.sound {
			t.Errorf("%s: got %v", tt.name, err)
		}
	}
}

func TestDiagram(t *testing.T) {
	const want = `stateDiagram-v2
    state "open.new" as open_new
    [*] --> open_new: create
    open_new --> edited: edit
    edited --> edited: edit, touch
    edited --> closed: close
`
	if diff := cmp.Diff(want, lifecycle.New[string, string]("thing", table()).Diagram()); diff != "" {
		t.Error(diff)
	}
}

func BenchmarkTransition(b *testing.B) {
	machine, status := lifecycle.New[string, string]("thing", table()), "edited"
	b.ReportAllocs()
	for b.Loop() {
		if err := machine.Apply("id", &status, "edit"); err != nil {
			b.Fatal(err)
		}
	}
}

func TestACancelledContextDoesNotJamTheFSM(t *testing.T) {
	left := 0
	machine := lifecycle.New[string, string]("thing", table()).FSM("open.new", fsm.Callbacks{"leave_state": func(context.Context, *fsm.Event) { left++ }})
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if err := machine.Event(cancelled, "edit"); !errors.As(err, new(fsm.CanceledError)) || machine.Current() != "open.new" {
		t.Errorf("got %v in %s", err, machine.Current())
	}
	if err := machine.Event(t.Context(), "edit"); err != nil || machine.Current() != "edited" || left != 2 {
		t.Errorf("got %v in %s, after %d calls of the host's callback", err, machine.Current(), left)
	}
}

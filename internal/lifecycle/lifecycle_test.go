package lifecycle_test

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/looplab/fsm"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

func table() fsm.Events {
	return fsm.Events{
		lifecycle.Move("create", []string{""}, "open.new"),
		lifecycle.Move("edit", []string{"open.new", "edited"}, "edited"),
		lifecycle.Move("touch", []string{"edited"}, "edited"),
		lifecycle.Move("close", []string{"edited"}, "closed"),
	}
}

func TestAMachineAgreesWithTheFSMOfItsTable(t *testing.T) {
	machine := lifecycle.New[string, string]("thing", table())
	for _, from := range machine.Statuses() {
		for _, row := range table() {
			reference, status := fsm.NewFSM(from, table(), nil), from
			legal := reference.Can(row.Name)
			_ = reference.Event(t.Context(), row.Name) // fails for a legal self-transition too

			err := machine.Apply("id", &status, row.Name)
			if status != reference.Current() || legal != (err == nil) {
				t.Errorf("%s from %s: got %s and %v, want %s", row.Name, from, status, err, reference.Current())
			}
			if cause, ok := errors.AsType[*onramp.TransitionError](err); !legal &&
				(!ok || *cause != onramp.TransitionError{Resource: "thing", ID: "id", Status: from, Action: row.Name}) {
				t.Errorf("%s from %s: got the error %v", row.Name, from, err)
			}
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

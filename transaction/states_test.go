package transaction

import (
	"context"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/looplab/fsm"

	"github.com/onramp/onramp/internal/testkit/golden"
)

func TestStateMachine(t *testing.T) {
	type moves = map[Action]State
	want := map[State]moves{
		"": {"start": "processing.fundsPulled"},
		"processing.fundsPulled": {
			"hold": "processing.underReview", "deliver": "completed", "fail": "failed.refundPending",
			"retry": "processing.fundsPulled", "reassign": "processing.fundsPulled",
		},
		"processing.underReview": {
			"approve": "processing.fundsPulled", "deliver": "completed", "reject": "failed.refundPending",
			"freeze": "processing.underReview", "unfreeze": "processing.underReview", "reassign": "processing.underReview",
		},
		"completed": {"resolve_contradiction": "completed"},
		"failed.refundPending": {
			"complete_refund": "failed.refundCompleted", "deliver": "completed", "freeze": "failed.refundPending", "unfreeze": "failed.refundPending",
		},
		"failed.refundCompleted": {"deliver": "completed"},
	}
	rules, got := StateMachine(), map[State]moves{}
	for _, state := range append(rules.Statuses(), "") {
		got[state] = moves{}
		for _, action := range rules.Actions(state) {
			got[state][action], _ = rules.Next(state, action)
		}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("moves (-want +got):\n%s", diff)
	}
	if err := machine().Verify(t.Context()); err != nil {
		t.Error(err)
	}
	golden.Diagram(t, "../docs/transactions.md", rules.Diagram())
}

func TestFSMRunsTheHostsCallbacks(t *testing.T) {
	var entered []string
	running := StateMachine().FSM(StateFundsPulled, fsm.Callbacks{
		"enter_state": func(_ context.Context, e *fsm.Event) { entered = append(entered, e.Dst) },
	})
	for _, action := range []Action{ActionHold, ActionReject, ActionCompleteRefund} {
		if err := running.Event(t.Context(), string(action)); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff([]string{"processing.underReview", "failed.refundPending", "failed.refundCompleted"}, entered); diff != "" {
		t.Errorf("states entered (-want +got):\n%s", diff)
	}
}

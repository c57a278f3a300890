package onramp

import "github.com/looplab/fsm"

// StateMachine is the life of one type of resource: its statuses S, its actions A,
// and the moves between them. Each flow's package returns its own from a function
// of the same name, and its service decides by that very table. It needs no store,
// clock or context, and is safe for concurrent use.
//
// The empty status is that of a resource which does not exist yet. A service may
// refuse a move that the table has, as when the money is frozen.
type StateMachine[S, A ~string] interface {
	// Next returns the status that the action leads to. If the status does not
	// allow the action, it returns the status unchanged and [ErrInvalidTransition].
	Next(status S, action A) (S, error)
	// Actions returns the actions that the status allows. A final status has none.
	Actions(status S) []A
	// Statuses returns every status.
	Statuses() []S
	// FSM returns a new looplab/fsm machine that starts at the status, with the
	// host's callbacks, which may be nil. Its states and events are the statuses and
	// actions as strings. An action that keeps the status runs the "after_" callbacks
	// and returns [fsm.NoTransitionError], as that library always does.
	FSM(status S, callbacks fsm.Callbacks) *fsm.FSM
	// Diagram draws the machine as a Mermaid state diagram.
	Diagram() string
}

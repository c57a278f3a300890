// Package lifecycle reads a flow's transition table, and answers from it what is
// legal, what may come next, and what the diagram looks like.
package lifecycle

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/looplab/fsm"

	"github.com/onramp/onramp"
)

// Table lists a flow's moves.
type Table = fsm.Events

// Machine is a transition table over statuses S and actions A. The empty status
// is that of a resource which does not exist yet.
//
// It is the onramp.StateMachine that a flow exports. It looks moves up, which is
// a hundred times quicker than making an fsm.FSM for each resource.
type Machine[S, A ~string] struct {
	resource onramp.ResourceType
	table    Table
	moves    map[move]string
}

type move struct{ from, action string }

// Move returns one row of a table.
func Move[S, A ~string](action A, from []S, to S) fsm.EventDesc {
	return fsm.EventDesc{Name: string(action), Src: Strings(from...), Dst: string(to)}
}

// Strings returns statuses as a store's query takes them.
func Strings[S ~string](statuses ...S) []string {
	names := make([]string, len(statuses))
	for i, status := range statuses {
		names[i] = string(status)
	}
	return names
}

// New reads the table.
func New[S, A ~string](resource onramp.ResourceType, table Table) Machine[S, A] {
	m := Machine[S, A]{resource: resource, table: table, moves: map[move]string{}}
	for _, row := range table {
		for _, from := range row.Src {
			m.moves[move{from, row.Name}] = row.Dst
		}
	}
	return m
}

// Check returns a transition error if the status does not allow the action.
func (m Machine[S, A]) Check(id string, status S, action A) error {
	return m.Apply(id, &status, action)
}

// Apply moves the status by the action, or returns a transition error.
func (m Machine[S, A]) Apply(id string, status *S, action A) error {
	to, ok := m.moves[move{string(*status), string(action)}]
	if !ok {
		return m.Refuse(id, *status, action, "")
	}
	*status = S(to)
	return nil
}

// Next returns the status that the action leads to, or a transition error.
func (m Machine[S, A]) Next(status S, action A) (S, error) {
	err := m.Apply("", &status, action)
	return status, err
}

// Actions returns the actions that the status allows, in the table's order.
func (m Machine[S, A]) Actions(status S) []A {
	var actions []A
	for _, row := range m.table {
		if slices.Contains(row.Src, string(status)) {
			actions = append(actions, A(row.Name))
		}
	}
	return actions
}

// FSM returns a running machine at the status, with the host's callbacks.
func (m Machine[S, A]) FSM(status S, callbacks fsm.Callbacks) *fsm.FSM {
	const lastBeforeTheMove = "leave_state"
	all := fsm.Callbacks{}
	maps.Copy(all, callbacks)
	hosts := all[lastBeforeTheMove]
	all[lastBeforeTheMove] = func(ctx context.Context, event *fsm.Event) {
		if hosts != nil {
			hosts(ctx, event)
		}
		if err := ctx.Err(); err != nil {
			event.Cancel(err) // or the FSM would stay in transition for good
		}
	}
	return fsm.NewFSM(string(status), m.table, all)
}

// Refuse returns the transition error for an action. Why is optional, and is
// for a move that the table has but this one resource cannot make.
func (m Machine[S, A]) Refuse(id string, status S, action A, why string) error {
	cause := &onramp.TransitionError{Resource: m.resource, ID: id, Status: string(status), Action: string(action)}
	return &onramp.Error{Code: onramp.ErrInvalidTransition, Message: cmp.Or(why, cause.Error()), Err: cause}
}

// Statuses returns every status, in the order that the table reaches them.
func (m Machine[S, A]) Statuses() []S {
	var statuses []S
	for _, row := range m.table {
		if !slices.Contains(statuses, S(row.Dst)) {
			statuses = append(statuses, S(row.Dst))
		}
	}
	return statuses
}

// Allowed returns the commands that permit accepts.
func Allowed[A ~string](permit func(A) error, commands ...A) []A {
	return slices.DeleteFunc(commands, func(command A) bool { return permit(command) != nil })
}

// Diagram draws the table as a Mermaid state diagram, with one arrow for all
// the actions between two statuses.
func (m Machine[S, A]) Diagram() string {
	var arrows []string
	labels := map[string][]string{}
	for _, row := range m.table {
		for _, from := range row.Src {
			arrow := node(from) + " --> " + node(row.Dst)
			if labels[arrow] == nil {
				arrows = append(arrows, arrow)
			}
			labels[arrow] = append(labels[arrow], row.Name)
		}
	}
	var out strings.Builder
	out.WriteString("stateDiagram-v2\n")
	for _, status := range m.Statuses() {
		if id := node(string(status)); id != string(status) {
			fmt.Fprintf(&out, "    state %q as %s\n", status, id)
		}
	}
	for _, arrow := range arrows {
		fmt.Fprintf(&out, "    %s: %s\n", arrow, strings.Join(labels[arrow], ", "))
	}
	return out.String()
}

func node(status string) string {
	if status == "" {
		return "[*]"
	}
	return strings.ReplaceAll(status, ".", "_")
}

package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/looplab/fsm"
)

// Verify tries every action from every status, on the machine and on a running
// fsm.FSM, and reports where they disagree with each other or with the table.
// Each flow's tests call it on the flow's own table.
func (m Machine[S, A]) Verify(ctx context.Context) error {
	var faults []error
	statuses := append(m.Statuses(), "")
	for _, row := range m.table {
		for _, from := range row.Src {
			if !slices.Contains(statuses, S(from)) {
				faults = append(faults, fmt.Errorf("%s starts from %q, which no move reaches", row.Name, from))
			}
		}
		for _, from := range statuses {
			faults = append(faults, m.verifyMove(ctx, from, row))
		}
	}
	return errors.Join(faults...)
}

func (m Machine[S, A]) verifyMove(ctx context.Context, from S, row fsm.EventDesc) error {
	running := m.FSM(from, nil)
	err := running.Event(ctx, row.Name)
	legal := err == nil || errors.As(err, new(fsm.NoTransitionError))

	switch to, err := m.Next(from, A(row.Name)); {
	case legal != (err == nil) || legal != slices.Contains(m.Actions(from), A(row.Name)) || string(to) != running.Current():
		return fmt.Errorf("%s from %q leads to %q (%w), but the FSM goes to %q", row.Name, from, to, err, running.Current())
	case slices.Contains(row.Src, string(from)) && string(to) != row.Dst:
		return fmt.Errorf("%s from %q leads to both %q and %q", row.Name, from, to, row.Dst)
	}
	return nil
}

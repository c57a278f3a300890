package cashin

import (
	"testing"

	"github.com/onramp/onramp/internal/testkit/golden"
)

func TestTransitionTable(t *testing.T) {
	machine := newMachine()
	if err := machine.Verify(t.Context()); err != nil {
		t.Error(err)
	}
	golden.Diagram(t, "../docs/cash-in.md", machine.Diagram())
}

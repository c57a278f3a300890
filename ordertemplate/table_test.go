package ordertemplate

import (
	"testing"

	"github.com/onramp/onramp/internal/testkit/golden"
)

func TestTransitionTable(t *testing.T) {
	machine := newMachine()
	if err := machine.Verify(t.Context()); err != nil {
		t.Error(err)
	}
	golden.Diagram(t, "../docs/order-templates.md", machine.Diagram())
}

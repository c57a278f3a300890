package retail

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/testkit/golden"
)

func TestTransitionTable(t *testing.T) {
	machine := lifecycle.New[Status, Action](onramp.ResourceDeposit, transitions())
	if err := machine.Verify(t.Context()); err != nil {
		t.Error(err)
	}
	golden.Diagram(t, "../docs/till.md", machine.Diagram())
}

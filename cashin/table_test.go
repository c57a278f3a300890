package cashin

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/testkit/golden"
)

func TestTransitionTable(t *testing.T) {
	machine := lifecycle.New[Status, Action](onramp.ResourceCashIn, transitions())
	if err := machine.Verify(t.Context()); err != nil {
		t.Error(err)
	}
	golden.Diagram(t, "../docs/cash-in.md", machine.Diagram())
}

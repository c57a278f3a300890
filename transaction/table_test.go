package transaction

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
	"github.com/onramp/onramp/internal/testkit/golden"
)

func TestTransitionTable(t *testing.T) {
	machine := lifecycle.New[state, Action](onramp.ResourceTransaction, transitions())
	if err := machine.Verify(t.Context()); err != nil {
		t.Error(err)
	}
	golden.Diagram(t, "../docs/transactions.md", machine.Diagram())
}

package transaction

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/golden"
	"github.com/onramp/onramp/internal/lifecycle"
)

func TestDiagram(t *testing.T) {
	golden.Diagram(t, "../docs/transactions.md", lifecycle.New[state, Action](onramp.ResourceTransaction, transitions()).Diagram())
}

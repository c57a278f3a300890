package cashin

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/golden"
	"github.com/onramp/onramp/internal/lifecycle"
)

func TestDiagram(t *testing.T) {
	golden.Diagram(t, "../docs/cash-in.md", lifecycle.New[Status, Action](onramp.ResourceCashIn, transitions()).Diagram())
}

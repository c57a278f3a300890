package ordertemplate

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/golden"
	"github.com/onramp/onramp/internal/lifecycle"
)

func TestDiagram(t *testing.T) {
	golden.Diagram(t, "../docs/order-templates.md", lifecycle.New[Status, Action](onramp.ResourceOrderTemplate, transitions()).Diagram())
}

package settlement

import (
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/lifecycle"
)

func TestTransitionTables(t *testing.T) {
	if err := lifecycle.New[Status, action](onramp.ResourceSettlement, transitions()).Verify(t.Context()); err != nil {
		t.Error(err)
	}
	if err := lifecycle.New[BreakStatus, action](onramp.ResourceBreak, breakTransitions()).Verify(t.Context()); err != nil {
		t.Error(err)
	}
}

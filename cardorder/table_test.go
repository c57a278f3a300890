package cardorder

import (
	"testing"

	"github.com/onramp/onramp/internal/testkit/golden"
)

func TestTransitionTable(t *testing.T) {
	machine := orderMachine(false)
	if err := machine.Verify(t.Context()); err != nil {
		t.Error(err)
	}
	if err := orderMachine(true).Verify(t.Context()); err != nil {
		t.Errorf("with the wide cancel: %v", err)
	}
	golden.Diagram(t, "../docs/card-orders.md", machine.Diagram())
}

func TestPaymentTransitionTable(t *testing.T) {
	machine := paymentMachine()
	if err := machine.Verify(t.Context()); err != nil {
		t.Error(err)
	}
	golden.Diagram(t, "../docs/card-payments.md", machine.Diagram())
}

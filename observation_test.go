package onramp_test

import (
	"context"
	"slices"
	"sync"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

// traces keeps a trace's name in the context, and notes each step of a transaction under its trace.
type traces struct {
	mu    sync.Mutex
	steps map[string][]string // by resource
}

func (tr *traces) Inject(ctx context.Context) string {
	trace, _ := ctx.Value(tr).(string)
	return trace
}

func (tr *traces) Extract(ctx context.Context, trace string) context.Context {
	return context.WithValue(ctx, tr, trace)
}

func (tr *traces) wire(w *sandbox.Wiring) {
	w.Core.Propagator = tr
	w.Core.Observer = func(ctx context.Context, o onramp.Observation) {
		tr.mu.Lock()
		defer tr.mu.Unlock()
		for _, id := range o.Resources {
			tr.steps[id] = append(tr.steps[id], tr.Inject(ctx)+": "+o.Name)
		}
	}
}

func TestATraceFollowsAPurchaseIntoAnotherProcess(t *testing.T) {
	tr := &traces{steps: map[string][]string{}}
	api := flowtest.New(t, flowtest.Memory(t), tr.wire)
	worker := api.Instance(tr.wire)
	ignore := webhook.Func(func(context.Context, onramp.Event) error { return nil })
	flowtest.Must(webhook.New(worker.Core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "backend", Handler: ignore}}}))(t)

	payment := api.Payment(sandbox.GreenDot, api.CashIn(api.Customer(), sandbox.GreenDot).Instructions.Code, "200")
	deposit := flowtest.Must(api.Till.Deposit(tr.Extract(t.Context(), "till"), payment))(t)
	worker.Wait(0)

	steps := tr.steps[deposit.TransactionID]
	for _, want := range []string{"till: retail.Deposit", "till: Screener.Screen", "till: Deliverer.Deliver", "till: backend"} {
		if !slices.Contains(steps, want) {
			t.Errorf("%q is not among %q", want, steps)
		}
	}
}

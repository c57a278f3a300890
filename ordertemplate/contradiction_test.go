package ordertemplate_test

import (
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// answeredTwice pays a template whose initiator is called twice at once.
func answeredTwice(e *ft.Env, first, second result) (template, retail.Deposit) {
	o := reach(e, "CREATED")
	answering := func(answer func() result) *ft.Env {
		return e.Instance(func(w *sandbox.Wiring) {
			w.Templates.Initiator = initiator(func(ordertemplate.Initiation) (result, error) { return answer(), nil })
		})
	}
	worker := answering(func() result { return first })
	d := answering(func() result {
		if err := worker.Advance(e.T.Context(), time.Minute); err != nil {
			e.T.Error(err)
		}
		return second
	}).Deposit(payment(e, o))
	return get(e, o.ID), d
}

func TestAnInitiatorThatContradictsItselfIsOnRecord(t *testing.T) {
	answers := map[string]result{
		"started":       {Outcome: ordertemplate.Started, TransactionID: "own-1"},
		"started again": {Outcome: ordertemplate.Started, TransactionID: "own-2"},
		"approved":      {Outcome: ordertemplate.Approved},
		"refused":       {Outcome: ordertemplate.Refused},
	}
	for firstName, first := range answers {
		for secondName, second := range answers {
			t.Run(firstName+", then "+secondName, func(t *testing.T) {
				e := ft.New(t, ft.Memory(t))
				o, d := answeredTwice(e, first, second)
				var want *ordertemplate.Contradiction
				if first != second {
					want = &ordertemplate.Contradiction{Outcome: second.Outcome, TransactionID: second.TransactionID, At: e.Clock.Now()}
				}
				ft.Equal(t, "contradiction", o.Contradiction, want)
				ft.Equal(t, "event", slices.Contains(e.EventNames(o.ID), onramp.EventOrderTemplateContradicted), want != nil)
				ft.Equal(t, "deposit", d.Contradicted, want != nil)
				if first.Outcome == ordertemplate.Approved {
					ft.Equal(t, "transaction", ft.Must(e.Transactions.Get(t.Context(), d.TransactionID))(t).Contradiction != nil, want != nil)
				}
				ft.Equal(t, "what a customer sees", o.CustomerView().Contradiction == nil && !d.CustomerView().Contradicted, true)
			})
		}
	}
}

func TestContradictedCashNeedsTheOverride(t *testing.T) {
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	_, d := answeredTwice(e, result{Outcome: ordertemplate.Refused}, result{Outcome: ordertemplate.Started, TransactionID: "own-1"})
	audit := ft.Operator()
	ft.Equal(t, "refusals", []string{ft.Fault(e.Till.Return(ctx, d.ID, audit)), ft.Fault(e.Till.Apply(ctx, d.ID, audit))},
		[]string{"override_required override", "override_required override"})
	ft.Equal(t, "queue", queued(e, onramp.QueueContradictions), []string{d.ID})
	audit.Override = true
	ft.Equal(t, "status", ft.Must(e.Till.Return(ctx, d.ID, audit))(t).Status, retail.StatusReturned)
	ft.Equal(t, "queue", queued(e, onramp.QueueContradictions), nil)
}

func TestAProcessWithoutTheInitiatorLeavesThePurchaseToOneWithIt(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	lacking := e.Instance(withoutInitiator)
	for name, maker := range map[string]*ft.Env{"made with it": e, "only authorized with it": lacking} {
		o := reach(maker, "CREATED")
		e.Edit(o.CustomerID, func(c *sandbox.Customer) { c.Initiation = sandbox.Refuse })
		p := payment(e, o)
		if maker == lacking {
			e.Authorize(p)
		}
		lacking.Deposit(p)
		lacking.Wait(time.Minute)
		ft.Equal(t, name, get(e, o.ID).Status, ordertemplate.StatusConsumed)
		e.Wait(0)
		ft.Equal(t, name, get(e, o.ID).Status, ordertemplate.StatusRejected)
	}
}

func queued(e *ft.Env, queue onramp.Queue) (ids []string) {
	for _, item := range ft.Must(e.Core.Waiting(e.T.Context(), queue, 10))(e.T) {
		ids = append(ids, item.ID)
	}
	return ids
}

func TestATemplateThatWaitsTooLongForItsInitiatorIsInTheBacklog(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	o := reach(e, "CONSUMED")
	e.Wait(59 * time.Minute)
	ft.Equal(t, "within the hour", queued(e, onramp.QueueLateInitiations), nil)
	e.Wait(2 * time.Minute)
	ft.Equal(t, "after it", queued(e, onramp.QueueLateInitiations), []string{o.ID})
	e.Edit(o.CustomerID, func(c *sandbox.Customer) { c.Initiation = sandbox.Succeed })
	e.Wait(10 * time.Minute)
	ft.Equal(t, "once answered", queued(e, onramp.QueueLateInitiations), nil)
}

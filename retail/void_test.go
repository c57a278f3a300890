package retail_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/kernel"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

// reverse and reinstate do to a deposit what a settlement does.
func reverse(e *ft.Env, d retail.Deposit)   { settle(e, d, books.Tills.Reverse) }
func reinstate(e *ft.Env, d retail.Deposit) { settle(e, d, books.Tills.Reinstate) }

func settle(e *ft.Env, d retail.Deposit, do func(books.Tills, *write.Unit, string) error) {
	e.T.Helper()
	core := ft.Must(write.Core(e.Core))(e.T)
	tills, _ := kernel.Provided[books.Tills](core)
	ft.Must(write.Update(e.T.Context(), core, "test", func(u *write.Unit) (int, error) { return 0, do(tills, u, d.ID) }))(e.T)
}

// startsItself is an initiator that starts each purchase in the host's own system.
type startsItself struct{ down *bool }

func (i startsItself) Initiate(context.Context, ordertemplate.Initiation) (ordertemplate.InitiationResult, error) {
	if *i.down {
		return ordertemplate.InitiationResult{}, errors.New("down")
	}
	return ordertemplate.InitiationResult{Outcome: ordertemplate.Started, TransactionID: "host-1"}, nil
}

func TestAVoidOrAReversalStopsAPurchaseOrQueuesIt(t *testing.T) {
	type result struct {
		UnderReview        bool
		Deliveries, Queued int
	}
	for name, test := range map[string]struct {
		byHost, pause, initiatorDown bool
		wait                         time.Duration
		want                         result
	}{
		"not yet screened":           {want: result{UnderReview: true}},
		"cleared, and paused":        {pause: true, wait: time.Minute, want: result{UnderReview: true}},
		"delivered":                  {wait: time.Minute, want: result{Deliveries: 1, Queued: 1}},
		"started by the host":        {byHost: true, want: result{Queued: 1}},
		"started by the host, later": {byHost: true, initiatorDown: true, want: result{Queued: 1}},
	} {
		for _, how := range []string{"void", "reversal"} {
			t.Run(name+"/"+how, func(t *testing.T) {
				down := test.initiatorDown
				e, ctx := ft.New(t, ft.Memory(t), func(w *sandbox.Wiring) { w.Templates.Initiator = startsItself{&down} }), t.Context()
				k := cashInTicket(e)
				if test.byHost {
					k = templateTicket(e)
				}
				if test.pause {
					ft.Must(e.Core.Pause(ctx, onramp.PauseDeliveries, ft.Operator()))(t)
				}
				p := k.payment(e)
				d := e.Deposit(p)
				if test.wait > 0 {
					e.Wait(test.wait)
				}
				if how == "void" {
					refuseVoid(e, p)
				} else {
					reverse(e, d)
				}
				if down = false; test.pause {
					ft.Must(e.Core.Resume(ctx, onramp.PauseDeliveries, ft.Operator()))(t)
				}
				e.Wait(time.Minute)
				ft.Equal(t, "result", result{
					waiting(e, onramp.QueueReviews) == 1, deliveries(e, k.customer), waiting(e, onramp.QueueVoidedPurchases),
				}, test.want)
				allowed := ft.Must(e.Till.Allowed(ctx, d.ID))(t)
				ft.Equal(t, "can be resolved", slices.Contains(allowed, retail.ActionResolveVoid), test.want.Queued == 1)
			})
		}
	}
}

// delivered returns a payment whose crypto has gone out.
func delivered(e *ft.Env) (retail.DepositParams, retail.Deposit) {
	p, d := reach(e, retail.StatusApplied)
	e.Wait(time.Minute)
	return p, d
}

func TestAnOperatorResolvesAVoidOnce(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		p, d := delivered(e)
		refuseVoid(e, p)
		_, err := e.Core.Erase(t.Context(), d.CustomerID, onramp.EraseParams{Audit: ft.Operator()})
		ft.Refused(t, err, onramp.ErrErasureRefused)

		d = ft.Must(e.Till.ResolveVoid(t.Context(), d.ID, ft.Operator()))(t)
		refuseVoid(e, p)
		ft.Equal(t, "flags", []bool{d.VoidRefused, d.VoidedPurchase}, []bool{true, false})
		ft.Equal(t, "waiting", waiting(e, onramp.QueueVoidedPurchases), 0)
		ft.Equal(t, "again", done(e.Till.ResolveVoid(t.Context(), d.ID, ft.Operator())), "invalid_transition")
		ft.Equal(t, "history", e.Happenings(d.ID), "applied voidRefused voidResolved")
	})
}

func TestAVoidThatRacesTheDeliveryIsNeverLost(t *testing.T) {
	t.Parallel()
	race(t, []string{"done | invalid_transition"}, func(e *ft.Env) (a, b call, check verdict) {
		p, d := reach(e, retail.StatusApplied)
		working := func(e *ft.Env) string { return done(0, e.Core.RunDue(e.T.Context())) }
		return working, sending(retail.ActionVoid, p, ""), func(t *testing.T, _ string) {
			e.Wait(time.Minute)
			sent := deliveries(e, d.CustomerID)
			ft.Equal(t, "queues", []int{waiting(e, onramp.QueueVoidedPurchases), waiting(e, onramp.QueueReviews)}, []int{sent, 1 - sent})
		}
	})
}

func TestAReversalCanBeWithdrawn(t *testing.T) {
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	_, stray := reach(e, retail.StatusUnapplied)
	_, bought := delivered(e)
	p, voidedToo := delivered(e)
	refuseVoid(e, p)
	failing := cashInTicket(e)
	e.Edit(failing.customer, func(c *sandbox.Customer) { c.Delivery = sandbox.Refuse })
	failed := e.Deposit(failing.payment(e))
	e.Wait(time.Minute)
	all := []retail.Deposit{stray, bought, voidedToo, failed}
	settleBoth := func() []string {
		return []string{done(e.Till.Apply(ctx, stray.ID, ft.Operator())), done(e.Transactions.CompleteRefund(ctx, failed.TransactionID, ft.Operator()))}
	}

	for _, d := range slices.Repeat(all, 2) {
		reverse(e, d)
	}
	ft.Equal(t, "waiting", waiting(e, onramp.QueueVoidedPurchases), 2)
	ft.Equal(t, "reversed", settleBoth(), []string{"override_required", "override_required"})

	for _, d := range slices.Repeat(all, 2) {
		reinstate(e, d)
	}
	ft.Equal(t, "still waiting", []bool{reread(e, bought).VoidedPurchase, reread(e, voidedToo).VoidedPurchase}, []bool{false, true})
	ft.Equal(t, "reinstated", settleBoth(), []string{"done", "done"})
	ft.Equal(t, "history", e.Happenings(bought.ID), "applied reversed reinstated")
}

func TestACustomerRejectedAfterTheAuthorizationIsReviewed(t *testing.T) {
	for name, screener := range map[string]func(*sandbox.Wiring){
		"with a screener": func(*sandbox.Wiring) {},
		"without":         func(w *sandbox.Wiring) { w.Transactions.Screener = nil },
	} {
		e := ft.New(t, ft.Memory(t), screener)
		for _, k := range []ticket{cashInTicket(e), templateTicket(e)} {
			p := k.payment(e)
			e.Authorize(p)
			e.Edit(k.customer, failKYC)
			setDown(e, true, sandbox.ProviderCustomers) // which must not stop the till
			expect(t, e.Deposit(p), "applied")
			setDown(e, false, sandbox.ProviderCustomers)
			e.Wait(time.Minute)
			ft.Equal(t, name, purchases(e, k.customer)[0].SubStatus, transaction.SubStatusUnderReview)
			ft.Equal(t, name+": deliveries", deliveries(e, k.customer), 0)
		}
	}
}

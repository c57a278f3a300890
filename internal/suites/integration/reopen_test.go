package integration

import (
	"context"
	"errors"
	"path/filepath"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/webhook"
)

// leaveWork starts every sort of work, and returns the event that ends each.
func leaveWork(env *flowtest.Env, slow string) map[string]onramp.EventName {
	t, ctx := env.T, env.T.Context()
	pay := func(customer string) string {
		return env.Deposit(env.Payment(sandbox.GreenDot, env.CashIn(customer, sandbox.GreenDot).Instructions.Code, "50")).TransactionID
	}
	order := func() cardorder.Order {
		return flowtest.Must(env.CardOrders.Create(ctx, cardorder.CreateParams{IdempotencyKey: "key", CustomerID: env.Customer()}))(t)
	}
	retried, held := pay(slow), env.CashIn(env.Customer(), sandbox.GreenDot)
	env.Wait(0)

	consumed := env.Template(slow, sandbox.GreenDot, "50")
	env.Deposit(env.Payment(sandbox.GreenDot, consumed.Barcode, "50"))

	watched := order()
	hash := flowtest.Must(env.World.Pay(ctx, watched))(t)
	check(t, env.World.SetFinal(ctx, hash, false))
	flowtest.Must(env.CardOrders.AttachTransaction(ctx, watched.ID, cardorder.AttachTransactionParams{Hash: hash}))(t)
	flowtest.Refused(t, errOf(env.CardOrders.ConfirmPayment(ctx, watched.ID)), onramp.ErrPaymentPending)
	check(t, env.World.SetFinal(ctx, hash, true))

	issuing := env.ReadyOrder(cardorder.CreateParams{CustomerID: env.Customer(func(c *sandbox.Customer) { c.Issuing = sandbox.TimeOut }), Virtual: true})
	flowtest.Refused(t, errOf(env.CardOrders.CreateCard(ctx, issuing.ID, cardorder.CreateCardParams{})), onramp.ErrUnavailable)

	authorized := env.Authorize(env.Payment(sandbox.GreenDot, held.Instructions.Code, "50"))
	unpaid, unscreened, abandoned := env.Template(env.Customer(), sandbox.GreenDot, "50"), pay(env.Customer()), order()
	return map[string]onramp.EventName{
		retried:       onramp.EventTransactionCompleted,
		unscreened:    onramp.EventTransactionCompleted,
		held.ID:       onramp.EventCashInExpired,
		authorized.ID: onramp.EventDepositLapsed,
		consumed.ID:   onramp.EventOrderTemplateCompleted,
		unpaid.ID:     onramp.EventOrderTemplateExpired,
		watched.ID:    onramp.EventCardOrderReady,
		issuing.ID:    onramp.EventCardOrderCardCreated,
		abandoned.ID:  onramp.EventCardOrderCancelled,
	}
}

func TestAReopenedFileFinishesEverySortOfWork(t *testing.T) {
	t.Parallel()
	world, path := flowtest.New(t, flowtest.Memory(t)), filepath.Join(t.TempDir(), "onramp.db")
	start := func(st store.Store, hear webhook.Func) *flowtest.Env {
		env := world.Instance(func(w *sandbox.Wiring) { w.Core.Store = st })
		flowtest.Must(webhook.New(env.Core, webhook.Config{Subscribers: []webhook.Subscriber{{Name: "ledger", Handler: hear}}}))(t)
		return env
	}
	slow := world.Customer(func(c *sandbox.Customer) { c.Delivery, c.Initiation = sandbox.StayPending, sandbox.StayPending })
	first := flowtest.SQLite(t, path)
	endings := leaveWork(start(first, func(context.Context, onramp.Event) error { return errors.New("down") }), slow)
	check(t, first.Close())

	world.Edit(slow, func(c *sandbox.Customer) { c.Delivery, c.Initiation = sandbox.Succeed, sandbox.Succeed })
	second, heard := flowtest.SQLite(t, path), make(chan string, 1000)
	env := start(second, func(_ context.Context, event onramp.Event) error { heard <- event.ID; return nil })
	for _, wait := range []time.Duration{time.Minute, 31 * 24 * time.Hour, 62 * 24 * time.Hour} { // past a code's quarantine
		env.Wait(wait)
	}
	for id, want := range endings {
		names := env.EventNames(id)
		flowtest.Equal(t, "the last event of "+id, names[len(names)-1], want)
	}
	flowtest.Equal(t, "events heard", len(heard), value[int](t, second.DB(), "SELECT count(*) FROM onramp_events"))
	flowtest.Equal(t, "kinds that still have work",
		value[string](t, second.DB(), "SELECT coalesce(group_concat(DISTINCT kind), '') FROM onramp_records WHERE due IS NOT NULL"), "")
}

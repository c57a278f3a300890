package webhook_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/postgres"
	"github.com/onramp/onramp/webhook"
)

func TestTheScheduleRunsOutAndRedeliveryStartsItAgain(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		ledger := inbox{answer: onramp.SafeError("closed")}
		webhooks := subscribe(env, ledger.as("ledger", "cash_in.created"))
		event := newEvent(env)
		env.Wait(0)
		for i, text := range strings.Fields("5s 5m 30m 2h 5h 10h 14h 20h 24h") {
			wait := only(t, deliveries(t, webhooks, webhook.ListParams{})).NextAttemptAt.Sub(env.Clock.Now())
			wantSpread(t, wait, flowtest.Must(time.ParseDuration(text))(t))
			env.Wait(wait - time.Millisecond)
			flowtest.Equal(t, "attempts just short of "+text, len(ledger.events()), i+1)
			env.Wait(time.Millisecond)
		}
		want := webhook.Delivery{
			EventID: event.ID, EventName: event.Name, ResourceID: event.ResourceID, Subscriber: "ledger",
			Status: webhook.StatusDead, Attempts: 10, Reason: "closed", LastAttemptAt: env.Clock.Now(),
		}
		env.Wait(1000 * time.Hour)
		flowtest.Equal(t, "dead", only(t, deliveries(t, webhooks, webhook.ListParams{Status: webhook.StatusDead})), want)
		flowtest.Equal(t, "attempts", len(ledger.events()), 10)

		flowtest.Must(webhooks.Redeliver(t.Context(), event.ID, webhook.RedeliverParams{}))(t)
		env.Wait(0)
		ledger.answerWith(nil)
		env.Wait(5 * time.Second)
		want.Status, want.Attempts, want.Redeliveries, want.Reason, want.LastAttemptAt = webhook.StatusDelivered, 2, 1, "", env.Clock.Now()
		flowtest.Equal(t, "redelivered", only(t, deliveries(t, webhooks, webhook.ListParams{})), want)
		flowtest.Equal(t, "the last event", ledger.events()[11], event)
	})
}

func TestHowAFunctionCanFail(t *testing.T) {
	never := make(chan struct{})
	defer close(never)
	for name, test := range map[string]struct {
		handle func() error
		status webhook.Status
		reason string
	}{
		"panic":            {func() error { panic("oops") }, webhook.StatusPending, "panic"},
		"ignores deadline": {func() error { <-never; return nil }, webhook.StatusPending, "timeout"},
		"permanent":        {func() error { return fmt.Errorf("no account: %w", webhook.ErrPermanent) }, webhook.StatusDead, "error"},
		"typed nil":        {func() error { return (*url.Error)(nil) }, webhook.StatusPending, "error"},
		"unfit text":       {func() error { return onramp.SafeError("a\x00\xff" + strings.Repeat("é", 999)) }, webhook.StatusPending, "a\uFFFD\uFFFDé"},
	} {
		t.Run(name, func(t *testing.T) {
			env := flowtest.New(t, flowtest.Memory(t))
			newEvent(env)
			var seen journal
			worker := env.Instance(seen.wire, func(w *sandbox.Wiring) {
				if name == "ignores deadline" {
					w.Core.ProviderTimeout = 10 * time.Millisecond
				}
			})
			webhooks := subscribe(worker, webhook.Subscriber{
				Name: "f", Handler: webhook.Func(func(context.Context, onramp.Event) error { return test.handle() }),
			})
			worker.Wait(0)
			got := only(t, deliveries(t, webhooks, webhook.ListParams{}))
			if got.Status != test.status || got.Attempts != 1 || !strings.HasPrefix(got.Reason, test.reason) || len(got.Reason) > 255 {
				t.Errorf("got %+v, want %s for %q", got, test.status, test.reason)
			}
			if o := only(t, seen.observed); o.Name != "f" || o.Err == nil {
				t.Errorf("observed %+v", o)
			}
		})
	}
}

func TestAHangAndARefusalDelayNothingElse(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		// No deadline ends the hang, and the clock stands still.
		env := flowtest.New(t, open(t), func(w *sandbox.Wiring) { w.Core.ProviderTimeout, w.Core.Concurrency = time.Hour, 2 })
		poison := newEvent(env)
		hang := func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }
		onPoison := func(answer http.HandlerFunc) http.HandlerFunc {
			return func(w http.ResponseWriter, r *http.Request) {
				if r.Header.Get("webhook-id") == poison.ID {
					answer(w, r)
				}
			}
		}
		hungURL, hung := serve(t, hang)
		slowURL, slow := serve(t, onPoison(hang))
		pickyURL, picky := serve(t, onPoison(http.NotFound))
		subscribe(env, endpoint("hung", hungURL), endpoint("slow", slowURL), endpoint("picky", pickyURL))
		run(env)
		await(t, hung)
		for want, i := poison, 0; i < 5; i++ {
			if i > 0 {
				want = newEvent(env)
			}
			flowtest.Equal(t, "after a hang", await(t, slow).header.Get("webhook-id"), want.ID)
			flowtest.Equal(t, "after a refusal", await(t, picky).header.Get("webhook-id"), want.ID)
		}
	})
}

// mortal is the store of a process that can die.
type mortal struct {
	store.Store
	dead atomic.Bool
}

func (m *mortal) Commit(ctx context.Context, writes []store.Write) error {
	if m.dead.Load() {
		return errors.New("the process is gone")
	}
	return m.Store.Commit(ctx, writes)
}

func TestACrashAfterSendingSendsTheSameIDAgain(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		process := &mortal{Store: env.Store}
		url, requests := serve(t, func(http.ResponseWriter, *http.Request) { process.dead.Store(true) })
		crashing := env.Instance(func(w *sandbox.Wiring) { w.Core.Store = process })
		subscribe(crashing, endpoint("backend", url))
		webhooks := subscribe(env, endpoint("backend", url))
		event := newEvent(env)
		flowtest.Refused(t, crashing.Core.RunDue(t.Context()), onramp.ErrUnavailable)

		env.Wait(29 * time.Second)
		flowtest.Equal(t, "requests while the lease lasts", len(requests), 1)
		env.Wait(time.Second)
		first, second := await(t, requests), await(t, requests)
		flowtest.Equal(t, "ids", []string{first.header.Get("webhook-id"), second.header.Get("webhook-id")}, []string{event.ID, event.ID})
		flowtest.Equal(t, "body", string(second.body), string(first.body))
		flowtest.Equal(t, "left", deliveries(t, webhooks, webhook.ListParams{}), nil)
	})
}

func TestAShutdownCostsNoAttemptAndKeepsNoLease(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	url, requests := serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() })
	webhooks := subscribe(env, endpoint("backend", url))
	newEvent(env)
	stop := run(env)
	await(t, requests)
	stop()
	flowtest.Equal(t, "attempts", only(t, deliveries(t, webhooks, webhook.ListParams{})).Attempts, 0)

	var backend inbox
	next := env.Instance()
	subscribe(next, backend.as("backend"))
	next.Wait(0)
	flowtest.Equal(t, "events", len(backend.events()), 1)
}

func TestAnEventThatCommitsLateIsDelivered(t *testing.T) {
	pool := stores.Pool(t)
	st := flowtest.Must(postgres.New(t.Context(), pool, postgres.Config{Schema: stores.Schema(t)}))(t)
	env := flowtest.New(t, st)
	var ledger inbox
	subscribe(env, ledger.as("ledger"))
	tx := flowtest.Must(pool.Begin(t.Context()))(t)
	defer tx.Rollback(context.Background()) //nolint:errcheck // does nothing after Commit
	late := flowtest.Must(env.CashIns.Create(onramp.WithTx(t.Context(), st.Tx(tx)), flowtest.CashInParams(env.Customer(), sandbox.GreenDot)))(t)

	env.Wait(time.Minute)
	newer := newEvent(env)
	env.Wait(time.Minute)
	flowtest.Equal(t, "before the commit", ledger.events(), []onramp.Event{newer})
	if err := tx.Commit(t.Context()); err != nil {
		t.Fatal(err)
	}
	env.Wait(0)
	flowtest.Equal(t, "after it", ledger.events(), []onramp.Event{env.History(late.ID)[0], newer})
}

func TestTwoWorkersSendOnce(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		flowtest.Interleave(t, open, func(env *flowtest.Env) flowtest.Race {
			var ledger inbox
			event := newEvent(env)
			work := func(env *flowtest.Env) {
				subscribe(env, ledger.as("ledger"))
				if err := env.Core.RunDue(env.T.Context()); err != nil {
					env.T.Error(err)
				}
			}
			return flowtest.Race{A: work, B: work, Check: func(t *testing.T) {
				flowtest.Equal(t, "events", ledger.events(), []onramp.Event{event})
			}}
		})
	})
}

func TestAWorkerThatOutlivesItsLeaseUndoesNothing(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	rival := env.Instance()
	subscribe(rival, new(inbox).as("ledger"))
	webhooks := subscribe(env, webhook.Subscriber{Name: "ledger", Handler: webhook.Func(func(ctx context.Context, _ onramp.Event) error {
		return errors.Join(webhook.ErrPermanent, rival.Advance(ctx, time.Minute))
	})})
	newEvent(env)
	env.Wait(0)
	flowtest.Equal(t, "left", deliveries(t, webhooks, webhook.ListParams{}), nil)
}

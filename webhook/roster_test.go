package webhook_test

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/webhook"
)

func TestASubscriberThatOneProcessDeclaresGetsTheEventsOfAll(t *testing.T) {
	for name, emitter := range map[string]func(old *flowtest.Env) *flowtest.Env{
		"an old worker":              func(old *flowtest.Env) *flowtest.Env { return old },
		"a process with no webhooks": func(old *flowtest.Env) *flowtest.Env { return old.Instance() },
		"a process with no worker": func(old *flowtest.Env) *flowtest.Env {
			api := old.Instance()
			subscribe(api)
			return api
		},
	} {
		t.Run(name, func(t *testing.T) {
			var kept, added inbox
			old := flowtest.New(t, flowtest.Memory(t))
			subscribe(old, kept.as("kept", "deposit.*"))
			old.Wait(0)
			deployed := old.Instance()
			subscribe(deployed, kept.as("kept", "deposit.*", "cash_in.*"), added.as("added"))
			deployed.Wait(0)

			want := []onramp.Event{newEvent(emitter(old))}
			old.Wait(0)
			deployed.Wait(0)
			flowtest.Equal(t, "the added subscriber", added.events(), want)
			flowtest.Equal(t, "the widened subscriber", kept.events(), want)
		})
	}
}

func TestABusyProcessGoesByACopyOfTheRosterYetMissesNoChange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		st := &noRoster{Store: flowtest.Memory(t)}
		busy := flowtest.New(t, st)
		webhooks := subscribe(busy)
		busy.Wait(0)
		run(busy)
		synctest.Wait()
		queued := func() int { return len(deliveries(t, webhooks, webhook.ListParams{EventID: newEvent(busy).ID})) }
		flowtest.Equal(t, "at first", queued(), 0)

		other := busy.Instance()
		subscribe(other, new(inbox).as("added"))
		other.Wait(0)
		flowtest.Equal(t, "once another process has declared one", queued(), 1)
		synctest.Wait()
		st.down = true
		flowtest.Equal(t, "with no read", queued(), 1)
		synctest.Wait()
		st.down = false

		flowtest.Must(subscribe(busy.Instance()).Discard(t.Context(), webhook.DiscardParams{Subscriber: "added"}))(t)
		flowtest.Equal(t, "once another process has discarded it", queued(), 0)
	})
}

func TestASubscriberIsKeptUntilItIsDiscarded(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		var books inbox
		webhooks, down := subscribe(env), env.Instance()
		subscribe(down, books.as("books", "cash_in.created"))
		down.Wait(0)
		env.Wait(100 * 24 * time.Hour)
		missed := newEvent(env)
		env.Wait(time.Minute)
		flowtest.Equal(t, "overdue", only(t, flowtest.Must(env.Core.Overdue(t.Context()))(t)).Kind, "outbox")
		down.Wait(0)
		flowtest.Equal(t, "once it is back", books.events(), []onramp.Event{missed})

		newEvent(env)
		flowtest.Equal(t, "discarded", flowtest.Must(webhooks.Discard(t.Context(), webhook.DiscardParams{Subscriber: "books"}))(t), 1)
		newEvent(env)
		env.Wait(0)
		flowtest.Equal(t, "queued since", deliveries(t, webhooks, webhook.ListParams{}), nil)

		down.Wait(0) // a process that still has the subscriber declares it again
		again := newEvent(env)
		down.Wait(0)
		flowtest.Equal(t, "declared again", books.events(), []onramp.Event{missed, again})
	})
}

func TestAChangedSubscriberGetsItsOldEventsForADay(t *testing.T) {
	old := flowtest.New(t, flowtest.Memory(t))
	subscribe(old, new(inbox).as("books", "cash_in.created"))
	old.Wait(0)
	var books inbox
	env := old.Instance()
	subscribe(env, books.as("books", "deposit.*"))
	for _, wait := range []time.Duration{23 * time.Hour, time.Hour} {
		env.Wait(wait)
		newEvent(env)
		env.Wait(0)
	}
	flowtest.Equal(t, "events", len(books.events()), 1)
}

func TestEventsAreNotOverdueWithoutASubscriber(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	newEvent(env)
	env.Wait(time.Minute)
	flowtest.Equal(t, "overdue", flowtest.Must(env.Core.Overdue(t.Context()))(t), nil)
}

func TestTwoDeclarationsAtOnceBothStand(t *testing.T) {
	flowtest.Interleave(t, flowtest.Memory, func(env *flowtest.Env) flowtest.Race {
		declaring := func(name string) func(*flowtest.Env) {
			return func(env *flowtest.Env) { subscribe(env, new(inbox).as(name)); env.Wait(0) }
		}
		return flowtest.Race{A: declaring("a"), B: declaring("b"), Check: func(t *testing.T) {
			webhooks := subscribe(env)
			flowtest.Equal(t, "queued", len(deliveries(t, webhooks, webhook.ListParams{EventID: newEvent(env).ID})), 2)
		}}
	})
}

// noRoster is a store that cannot read the roster while it is down.
type noRoster struct {
	store.Store
	down bool
}

func (s *noRoster) Get(ctx context.Context, key store.Key) (store.Record, error) {
	if s.down && key.Kind == "subscriber" {
		return store.Record{}, errors.New("no answer")
	}
	return s.Store.Get(ctx, key)
}

func TestAnEventIsQueuedInItsOwnCommitUnlessTheRosterIsOutOfReach(t *testing.T) {
	st := &noRoster{Store: flowtest.Memory(t)}
	env := flowtest.New(t, st)
	var ledger inbox
	webhooks := subscribe(env, ledger.as("ledger"))
	env.Wait(0)
	for down, queued := range map[bool]int{false: 1, true: 0} {
		st.down = down
		flowtest.Equal(t, "queued before any work", len(deliveries(t, webhooks, webhook.ListParams{EventID: newEvent(env).ID})), queued)
	}
	st.down = false
	env.Wait(0)
	flowtest.Equal(t, "events", len(ledger.events()), 2)
}

func TestARunningWorkerSendsEachViewOfAFreshEvent(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	got := map[onramp.View]chan onramp.Event{onramp.DeveloperView: make(chan onramp.Event, 9), onramp.CustomerView: make(chan onramp.Event, 9)}
	listener := func(name string, view onramp.View) webhook.Subscriber {
		return webhook.Subscriber{Name: name, View: view, Handler: webhook.Func(func(_ context.Context, event onramp.Event) error {
			got[view] <- event
			return nil
		})}
	}
	subscribe(env, listener("backend", onramp.DeveloperView), listener("app", onramp.CustomerView))
	run(env)
	for range 2 { // the worker has started by the second
		id := env.History(env.CashIn(env.Customer(), sandbox.GreenDot).ID)[0].ID
		for view, events := range got {
			event := await(t, events)
			flowtest.Equal(t, "event", event, flowtest.Must(env.Core.Event(t.Context(), id, view))(t))
			clear(event.Data)
		}
	}
}

package webhook_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

func TestListFiltersAndPages(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		webhooks := subscribe(env, (&inbox{answer: webhook.ErrPermanent}).as("a-b"))
		away := env.Instance()
		subscribe(away, new(inbox).as("a")) // whose webhooks stay in their outboxes
		away.Wait(0)
		var events []onramp.Event
		for range 3 {
			events = append(events, newEvent(env))
			env.Wait(time.Millisecond)
		}
		middle := events[1]
		type params = webhook.ListParams
		for name, test := range map[string]struct {
			params params
			want   []string // the event's place, and the subscriber
		}{
			"all":        {params{}, []string{"2a-b", "2a", "1a-b", "1a", "0a-b", "0a"}},
			"subscriber": {params{Subscriber: "a"}, []string{"2a", "1a", "0a"}},
			"dead":       {params{Status: webhook.StatusDead}, []string{"2a-b", "1a-b", "0a-b"}},
			"event":      {params{EventID: middle.ID}, []string{"1a-b", "1a"}},
			"all three":  {params{EventID: middle.ID, Subscriber: "a", Status: webhook.StatusPending}, []string{"1a"}},
			"time":       {params{Paging: onramp.Paging{CreatedAfter: middle.CreatedAt, CreatedBefore: middle.CreatedAt}}, []string{"1a-b", "1a"}},
			"disjoint":   {params{EventID: events[0].ID, Paging: onramp.Paging{CreatedAfter: middle.CreatedAt}}, nil},
		} {
			test.params.Paging.Limit = 1
			var got []string
			for _, d := range deliveries(t, webhooks, test.params) {
				place := slices.IndexFunc(events, func(e onramp.Event) bool { return e.ID == d.EventID })
				got = append(got, string(rune('0'+place))+d.Subscriber)
			}
			flowtest.Equal(t, name, got, test.want)
		}
	})
}

func TestOperatorsMistakesAreNamed(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	ctx, event := t.Context(), newEvent(env)
	webhooks := subscribe(env, new(inbox).as("cards", "card_order.*"))
	list := func(s *webhook.Service, params webhook.ListParams) error {
		_, err := s.List(ctx, params)
		return err
	}
	redeliver := func(id, subscriber string) error {
		_, err := webhooks.Redeliver(ctx, id, webhook.RedeliverParams{Subscriber: subscriber})
		return err
	}
	_, discardErr := webhooks.Discard(ctx, webhook.DiscardParams{})
	for _, test := range []struct {
		err   error
		param string
	}{
		{list(webhooks, webhook.ListParams{Status: "lost"}), "status"},
		{list(webhooks, webhook.ListParams{EventID: event.ResourceID}), "eventId"},
		{list(webhooks, webhook.ListParams{Subscriber: "a\x00"}), "subscriber"},
		{list(webhooks, webhook.ListParams{Paging: onramp.Paging{Cursor: event.ID}}), "cursor"},
		{list(webhooks, webhook.ListParams{Paging: onramp.Paging{Limit: 101}}), "limit"},
		{list(new(webhook.Service), webhook.ListParams{}), "service"},
		{redeliver("", ""), "id"},
		{redeliver(event.ID, "nobody"), "subscriber"},
		{redeliver(event.ID, "cards"), "subscriber"},
		{discardErr, "subscriber"},
	} {
		flowtest.Equal(t, "param", flowtest.Refused(t, test.err, onramp.ErrInvalidArgument).Param, test.param)
	}
	flowtest.Refused(t, redeliver("whk_evt_unknown", ""), onramp.ErrNotFound)
	flowtest.Equal(t, "an event that nobody takes", flowtest.Must(webhooks.Redeliver(ctx, event.ID, webhook.RedeliverParams{}))(t), []webhook.Delivery{})
}

func TestOnlyAWebhookThatFailedIsListedUntilItIsPruned(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		a, b := inbox{answer: errors.New("down")}, inbox{}
		webhooks := subscribe(env, a.as("a", "cash_in.created"), b.as("b", "cash_in.created"))
		event := newEvent(env)
		env.Wait(0)
		a.answerWith(nil)
		env.Wait(5 * time.Second)
		env.Wait(72*time.Hour - time.Millisecond)
		kept := only(t, deliveries(t, webhooks, webhook.ListParams{}))
		flowtest.Equal(t, "kept", fmt.Sprint(kept.Subscriber, " ", kept.Status, " ", kept.Attempts), "a delivered 2")
		env.Wait(time.Millisecond)
		flowtest.Equal(t, "pruned", deliveries(t, webhooks, webhook.ListParams{}), nil)

		flowtest.Must(webhooks.Redeliver(t.Context(), event.ID, webhook.RedeliverParams{Subscriber: "b"}))(t)
		env.Wait(0)
		flowtest.Equal(t, "times sent", []int{len(a.events()), len(b.events())}, []int{2, 2})
	})
}

func TestALaterSubscriberGetsWhatIsNotYetDispatched(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	subscribe(env)
	dispatched := newEvent(env)
	env.Wait(time.Second)
	waiting := newEvent(env.Instance()) // a process without webhooks dispatches nothing

	var late inbox
	next := env.Instance()
	webhooks := subscribe(next, late.as("late"))
	next.Wait(0)
	flowtest.Equal(t, "by itself", late.events(), []onramp.Event{waiting})
	flowtest.Must(webhooks.Redeliver(t.Context(), dispatched.ID, webhook.RedeliverParams{Subscriber: "late"}))(t)
	next.Wait(0)
	flowtest.Equal(t, "caught up", late.events(), []onramp.Event{dispatched, waiting})
}

func TestARemovedSubscribersDeliveriesWaitUntilDiscarded(t *testing.T) {
	stores.Each(t, func(t *testing.T, open flowtest.Open) {
		env := flowtest.New(t, open(t))
		var old inbox
		subscribe(env, old.as("old"), (&inbox{answer: webhook.ErrPermanent}).as("kept"))
		var last onramp.Event
		for _, answer := range []error{nil, webhook.ErrPermanent, errors.New("down"), errors.New("down")} {
			old.answerWith(answer)
			last = newEvent(env)
			env.Wait(0)
		}
		next := env.Instance()
		webhooks := subscribe(next)
		next.Wait(time.Minute)
		flowtest.Equal(t, "overdue", only(t, flowtest.Must(next.Core.Overdue(t.Context()))(t)).Kind, "delivery")

		flowtest.Equal(t, "one", flowtest.Must(webhooks.Discard(t.Context(), webhook.DiscardParams{Subscriber: "old", EventID: last.ID}))(t), 1)
		flowtest.Equal(t, "the rest", flowtest.Must(webhooks.Discard(t.Context(), webhook.DiscardParams{Subscriber: "old"}))(t), 2)
		flowtest.Equal(t, "overdue", flowtest.Must(next.Core.Overdue(t.Context()))(t), nil)
		flowtest.Equal(t, "left", deliveries(t, webhooks, webhook.ListParams{Subscriber: "old"}), nil)
		flowtest.Equal(t, "another's", len(deliveries(t, webhooks, webhook.ListParams{Subscriber: "kept"})), 4)
	})
}

func TestDiscardGoesPastOnePage(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	webhooks := subscribe(env, (&inbox{answer: webhook.ErrPermanent}).as("old"))
	for range 101 {
		env.CashIn(env.Customer(), sandbox.GreenDot)
	}
	env.Wait(0)
	flowtest.Equal(t, "discarded", flowtest.Must(webhooks.Discard(t.Context(), webhook.DiscardParams{Subscriber: "old"}))(t), 101)
}

func TestARedeliveryIsNeverLostToAWorker(t *testing.T) {
	for name, prepare := range map[string]func(*flowtest.Env){
		"dispatching and sending": func(*flowtest.Env) {},
		"pruning": func(env *flowtest.Env) {
			first := env.Instance()
			webhooks := subscribe(first, new(inbox).as("ledger", "cash_in.created"))
			first.Wait(0)
			event := flowtest.Must(first.Core.Events(env.T.Context(), onramp.EventListParams{Name: onramp.EventCashInCreated}))(env.T).Data[0]
			flowtest.Must(webhooks.Redeliver(env.T.Context(), event.ID, webhook.RedeliverParams{}))(env.T)
			first.Wait(0)
			first.Wait(71 * time.Hour)
			env.Clock.Advance(time.Hour)
		},
	} {
		t.Run(name, func(t *testing.T) {
			flowtest.Interleave(t, flowtest.Memory, func(env *flowtest.Env) flowtest.Race {
				event := newEvent(env)
				prepare(env)
				var asked, sentSince atomic.Bool
				ledger := webhook.Subscriber{Name: "ledger", Events: []string{"cash_in.created"}, Handler: webhook.Func(func(context.Context, onramp.Event) error {
					sentSince.Store(asked.Load())
					return nil
				})}
				work := func(env *flowtest.Env) { subscribe(env, ledger); env.Wait(0) }
				return flowtest.Race{
					A: work,
					B: func(env *flowtest.Env) {
						flowtest.Must(subscribe(env, ledger).Redeliver(env.T.Context(), event.ID, webhook.RedeliverParams{}))(env.T)
						asked.Store(true)
					},
					Check: func(t *testing.T) {
						work(env)
						flowtest.Equal(t, "sent after it was asked for", sentSince.Load(), true)
					},
				}
			})
		})
	}
}

func TestARedeliveryBeforeDispatchIsTheOnlyDelivery(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	var ledger inbox
	webhooks, event := subscribe(env, ledger.as("ledger")), newEvent(env)
	flowtest.Must(webhooks.Redeliver(t.Context(), event.ID, webhook.RedeliverParams{}))(t)
	env.Wait(0)
	flowtest.Equal(t, "events", ledger.events(), []onramp.Event{event})
	flowtest.Equal(t, "redeliveries", only(t, deliveries(t, webhooks, webhook.ListParams{})).Redeliveries, 1)
}

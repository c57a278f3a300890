package webhook_test

import (
	"bytes"
	"context"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

var stores flowtest.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

func subscribe(env *flowtest.Env, subscribers ...webhook.Subscriber) *webhook.Service {
	env.T.Helper()
	return flowtest.Must(webhook.New(env.Core, webhook.Config{Subscribers: subscribers}))(env.T)
}

// newEvent creates a cash-in, and returns its one event.
func newEvent(env *flowtest.Env) onramp.Event {
	env.T.Helper()
	return env.History(env.CashIn(env.Customer(), sandbox.GreenDot).ID)[0]
}

func deliveries(t *testing.T, s *webhook.Service, params webhook.ListParams) []webhook.Delivery {
	t.Helper()
	var all []webhook.Delivery
	for delivery, err := range s.All(t.Context(), params) {
		all = append(all, flowtest.Must(delivery, err)(t))
	}
	return all
}

func only[T any](t *testing.T, items []T) T {
	t.Helper()
	if len(items) != 1 {
		t.Fatalf("got %d items, want one: %v", len(items), items)
	}
	return items[0]
}

// run keeps the worker going until the returned function is called or the test ends.
func run(env *flowtest.Env) (stop func()) {
	ctx, cancel := context.WithCancel(env.T.Context())
	var running sync.WaitGroup
	running.Go(func() { _ = env.Core.Run(ctx) })
	stop = func() { cancel(); running.Wait() }
	env.T.Cleanup(stop)
	return stop
}

func await[T any](t *testing.T, from <-chan T) T {
	t.Helper()
	select {
	case value := <-from:
		return value
	case <-time.After(time.Minute):
		t.Fatal("nothing arrived")
		panic("unreachable")
	}
}

// inbox is a subscriber that keeps every event, and answers what it was last told to.
type inbox struct {
	mu     sync.Mutex
	got    []onramp.Event
	answer error
}

func (i *inbox) as(name string, patterns ...string) webhook.Subscriber {
	return webhook.Subscriber{Name: name, Events: patterns, Handler: webhook.Func(func(_ context.Context, event onramp.Event) error {
		i.mu.Lock()
		defer i.mu.Unlock()
		i.got = append(i.got, event)
		return i.answer
	})}
}

func (i *inbox) answerWith(err error) {
	i.mu.Lock()
	defer i.mu.Unlock()
	i.answer = err
}

// events are in the order of their ids.
func (i *inbox) events() []onramp.Event {
	i.mu.Lock()
	defer i.mu.Unlock()
	return slices.SortedFunc(slices.Values(i.got), func(a, b onramp.Event) int { return bytes.Compare([]byte(a.ID), []byte(b.ID)) })
}

func (i *inbox) names() []onramp.EventName {
	var names []onramp.EventName
	for _, event := range i.events() {
		names = append(names, event.Name)
	}
	slices.Sort(names)
	return names
}

type request struct {
	header http.Header
	body   []byte
}

// serve starts a server that notes each request before it answers, with 200 if answer is nil.
func serve(t *testing.T, answer http.HandlerFunc) (url string, requests chan request) {
	requests = make(chan request, 100)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		requests <- request{r.Header, body}
		if answer != nil {
			answer(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL, requests
}

func endpoint(name, url string) webhook.Subscriber {
	return webhook.Subscriber{Name: name, Handler: webhook.Endpoint{URL: url, Secrets: []string{webhook.NewSecret()}}}
}

// journal gathers all that a host would see in its logs and its observer.
type journal struct {
	mu       sync.Mutex
	text     bytes.Buffer
	observed []onramp.Observation
}

func (j *journal) Write(p []byte) (int, error) {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.text.Write(p)
}

func (j *journal) wire(w *sandbox.Wiring) {
	w.Core.Logger = slog.New(slog.NewTextHandler(j, &slog.HandlerOptions{Level: slog.LevelDebug}))
	w.Core.Observer = func(_ context.Context, o onramp.Observation) {
		j.mu.Lock()
		defer j.mu.Unlock()
		if o.Type == onramp.ObservedEventDelivery {
			j.observed = append(j.observed, o)
		}
	}
}

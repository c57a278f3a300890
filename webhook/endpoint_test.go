package webhook_test

import (
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/webhook"
)

type transport func(*http.Request) (*http.Response, error)

func (f transport) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// attempt sends one event to a URL that holds a token, and fails the test if any
// of the URL, or the secret, is in the store, the logs or an observation.
func attempt(t *testing.T, url string, client *http.Client) webhook.Delivery {
	t.Helper()
	var seen journal
	env, secret := flowtest.New(t, flowtest.Memory(t), seen.wire), webhook.NewSecret()
	webhooks := flowtest.Must(webhook.New(env.Core, webhook.Config{HTTPClient: client, Subscribers: []webhook.Subscriber{
		{Name: "backend", Handler: webhook.Endpoint{URL: url + "/hunter2?key=hunter2", Secrets: []string{secret}}},
	}}))(t)
	newEvent(env)
	env.Wait(0)
	all := fmt.Sprint(seen.text.String(), only(t, seen.observed))
	for _, stored := range flowtest.Must(env.Store.List(t.Context(), store.Query{Kind: "delivery", Limit: 10}))(t) {
		all += string(stored.Data)
	}
	for _, private := range []string{"hunter2", "127.0.0.1", strings.TrimPrefix(secret, "whsec_")} {
		if strings.Contains(all, private) {
			t.Errorf("%s is in %s", private, all)
		}
	}
	if only(t, seen.observed).Err == nil {
		flowtest.Equal(t, "listed after a success", deliveries(t, webhooks, webhook.ListParams{}), nil)
		return webhook.Delivery{Status: webhook.StatusDelivered}
	}
	return only(t, deliveries(t, webhooks, webhook.ListParams{}))
}

func TestOnly2xxSucceedsAndNoRedirectIsFollowed(t *testing.T) {
	follows := &http.Client{CheckRedirect: func(*http.Request, []*http.Request) error { return nil }}
	for code, want := range map[int]webhook.Status{
		200: webhook.StatusDelivered, 204: webhook.StatusDelivered, 299: webhook.StatusDelivered,
		301: webhook.StatusPending, 307: webhook.StatusPending, 404: webhook.StatusPending, 500: webhook.StatusPending,
		410: webhook.StatusDead,
	} {
		for _, client := range []*http.Client{nil, follows} {
			url, requests := serve(t, func(w http.ResponseWriter, r *http.Request) {
				w.Header().Set("Location", "/elsewhere")
				http.Error(w, r.URL.String(), code)
			})
			got := attempt(t, url, client)
			if got.Status != want || len(requests) != 1 || want != webhook.StatusDelivered && !strings.HasPrefix(got.Reason, fmt.Sprint("HTTP ", code)) {
				t.Errorf("%d: got %+v after %d requests, want %s after one", code, got, len(requests), want)
			}
		}
	}
	if follows.CheckRedirect(nil, nil) != nil {
		t.Error("the host's client was changed")
	}
}

func TestAFailureIsExplainedWithoutTheURL(t *testing.T) {
	hangsUp, _ := serve(t, func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) })
	untrusted := httptest.NewUnstartedServer(nil)
	untrusted.Config.ErrorLog = log.New(io.Discard, "", 0)
	untrusted.StartTLS()
	defer untrusted.Close()
	closed := httptest.NewServer(nil)
	closed.Close()
	failing := func(err error) *http.Client {
		return &http.Client{Transport: transport(func(*http.Request) (*http.Response, error) { return nil, err })}
	}
	for _, test := range []struct {
		url    string
		client *http.Client
		reason string
	}{
		{closed.URL, nil, "refused"},
		{hangsUp, nil, "the connection closed before an answer"},
		{untrusted.URL, nil, "the TLS certificate was not accepted"},
		{hangsUp, failing(&net.DNSError{Name: "hunter2"}), "the host name did not resolve"},
		{hangsUp, failing(os.ErrDeadlineExceeded), "timeout"},
		{hangsUp, failing(errors.New("cannot reach hunter2")), "the request failed"},
	} {
		if got := attempt(t, test.url, test.client); got.Status != webhook.StatusPending || !strings.Contains(got.Reason, test.reason) {
			t.Errorf("got %+v, want the reason %q", got, test.reason)
		}
	}
}

type endless struct{ read atomic.Int64 }

func (e *endless) Read(p []byte) (int, error) {
	e.read.Add(int64(len(p)))
	return len(p), nil
}

func TestAReplyIsReadOnlyUpToABound(t *testing.T) {
	stalls, _ := serve(t, func(w http.ResponseWriter, r *http.Request) {
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
	})
	flowtest.Equal(t, "a body that stalls", attempt(t, stalls, nil).Status, webhook.StatusDelivered)

	var body endless
	client := &http.Client{Transport: transport(func(*http.Request) (*http.Response, error) {
		return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(&body)}, nil
	})}
	flowtest.Equal(t, "a body without end", attempt(t, stalls, client).Status, webhook.StatusDelivered)
	flowtest.Equal(t, "bytes read", body.read.Load(), 64<<10)
}

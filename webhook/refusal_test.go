package webhook_test

import (
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/webhook"
)

func TestRetryAfterIsHonouredUpToADay(t *testing.T) {
	const schedule = 0 // the usual wait, of 4.5 to 5 seconds
	for _, test := range []struct {
		status int
		header string
		want   time.Duration
	}{
		{429, "120", 2 * time.Minute},
		{503, "120", 2 * time.Minute},
		{429, "5", 5 * time.Second},
		{503, "Sun, 06 Nov 1994 09:00:00 GMT", 10 * time.Minute},
		{503, "Fri, 31 Dec 9999 23:59:59 GMT", 24 * time.Hour},
		{429, "86401", 24 * time.Hour},
		{429, "99999999999999999999999", 24 * time.Hour},
		{429, "1", schedule},
		{429, "-120", schedule},
		{429, "soon", schedule},
		{503, "Sun, 06 Nov 1994 08:00:00 GMT", schedule},
	} {
		url, _ := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Date", "Sun, 06 Nov 1994 08:50:00 GMT")
			w.Header().Set("Retry-After", test.header)
			w.WriteHeader(test.status)
		})
		got := attempt(t, url, nil)
		wait := got.NextAttemptAt.Sub(got.LastAttemptAt)
		if test.want == schedule {
			wantSpread(t, wait, 5*time.Second)
		} else {
			flowtest.Equal(t, test.header, wait, test.want)
		}
	}
}

func wantSpread(t *testing.T, got, nominal time.Duration) {
	t.Helper()
	if got > nominal || got < nominal-nominal/10 {
		t.Errorf("the wait is %v, want up to a tenth less than %v", got, nominal)
	}
}

func TestWebhooksThatFailTogetherComeDueApart(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	webhooks := subscribe(env, (&inbox{answer: errors.New("down")}).as("ledger"))
	for range 20 {
		newEvent(env)
	}
	env.Wait(0)
	env.Wait(5 * time.Second)
	instants := map[time.Time]bool{}
	for _, d := range deliveries(t, webhooks, webhook.ListParams{}) {
		wantSpread(t, d.NextAttemptAt.Sub(d.LastAttemptAt), 5*time.Minute)
		instants[d.NextAttemptAt] = true
	}
	if len(instants) < 17 {
		t.Errorf("20 webhooks come due at %d instants", len(instants))
	}
}

func TestDeadWebhooksAreInTheBacklog(t *testing.T) {
	env := flowtest.New(t, flowtest.Memory(t))
	webhooks := subscribe(env, (&inbox{answer: webhook.ErrPermanent}).as("gone"), new(inbox).as("well"))
	event := newEvent(env)
	env.Wait(time.Minute)
	waiting := func() []onramp.QueueItem {
		return flowtest.Must(env.Core.Waiting(t.Context(), onramp.QueueDeadWebhooks, 10))(t)
	}
	flowtest.Equal(t, "dead", waiting(), []onramp.QueueItem{{Kind: "delivery", ID: event.ID + ".gone", Since: event.CreatedAt}})
	flowtest.Must(webhooks.Discard(t.Context(), webhook.DiscardParams{Subscriber: "gone"}))(t)
	flowtest.Equal(t, "after a discard", len(waiting()), 0)
}

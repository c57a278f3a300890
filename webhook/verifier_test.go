package webhook_test

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

const (
	oldSecret = "whsec_b2xkIG9sZCBvbGQgb2xkIG9sZCBvbGQg"
	newSecret = "whsec_bmV3IG5ldyBuZXcgbmV3IG5ldyBuZXcg"
)

func noon() time.Time { return time.Date(2026, time.March, 1, 12, 0, 0, 0, time.UTC) }

func headers(id, timestamp, signature string) http.Header {
	return http.Header{"Webhook-Id": {id}, "Webhook-Timestamp": {timestamp}, "Webhook-Signature": {signature}}
}

// signedByStandard has the official library sign with each of the secrets.
func signedByStandard(t testing.TB, at time.Time, body []byte, secrets ...string) http.Header {
	var signatures []string
	for _, secret := range secrets {
		signatures = append(signatures, flowtest.Must(flowtest.Must(standard.NewWebhook(secret))(t).Sign("msg_1", at, body))(t))
	}
	return headers("msg_1", strconv.FormatInt(at.Unix(), 10), strings.Join(signatures, " "))
}

func verifier(t testing.TB, secrets ...string) *webhook.Verifier {
	return flowtest.Must(webhook.NewVerifier(webhook.VerifierConfig{Secrets: secrets, Clock: sandbox.NewClock(noon())}))(t)
}

func TestBothWaysWithTheOfficialLibraryThroughARotation(t *testing.T) {
	for _, signing := range [][]string{{oldSecret}, {oldSecret, newSecret}, {newSecret}} {
		// The core's clock stands in the past, and the library checks against the real one.
		env := flowtest.New(t, flowtest.Memory(t))
		url, requests := serve(t, nil)
		subscribe(env, webhook.Subscriber{Name: "backend", Handler: webhook.Endpoint{URL: url, Secrets: signing}})
		newEvent(env)
		env.Wait(0)
		sent := await(t, requests)
		flowtest.Equal(t, "content type", sent.header.Get("Content-Type"), "application/json")
		theirs := signedByStandard(t, noon(), sent.body, signing...)
		for _, secret := range []string{oldSecret, newSecret} {
			want := slices.Contains(signing, secret)
			flowtest.Equal(t, "it accepts ours", flowtest.Must(standard.NewWebhook(secret))(t).Verify(sent.body, sent.header) == nil, want)
			flowtest.Equal(t, "we accept its", verifier(t, secret).Verify(theirs, sent.body) == nil, want)
		}
		flowtest.Equal(t, "with both secrets", verifier(t, newSecret, oldSecret).Verify(theirs, sent.body), nil)
	}
}

func TestTheVerifierNamesWhatIsWrong(t *testing.T) {
	const event = `{"id":"whk_evt_1","event":"cash_in.created"}`
	set := func(name, value string) func(http.Header) { return func(h http.Header) { h.Set(name, value) } }
	for name, test := range map[string]struct {
		age          time.Duration
		signed, body string
		edit         func(http.Header)
		param        string // empty if it is accepted
	}{
		"just fresh":        {age: 5 * time.Minute},
		"just not early":    {age: -5 * time.Minute},
		"stale":             {age: 5*time.Minute + time.Second, param: "webhook-timestamp"},
		"early":             {age: -5*time.Minute - time.Second, param: "webhook-timestamp"},
		"the end of time":   {edit: set("webhook-timestamp", "9223372036854775807"), param: "webhook-timestamp"},
		"no timestamp":      {edit: set("webhook-timestamp", ""), param: "webhook-timestamp"},
		"another timestamp": {age: time.Hour, edit: set("webhook-timestamp", strconv.FormatInt(noon().Unix(), 10)), param: "webhook-signature"},
		"no id":             {edit: set("webhook-id", ""), param: "webhook-id"},
		"another id":        {edit: set("webhook-id", "msg_2"), param: "webhook-signature"},
		"no signature":      {edit: set("webhook-signature", ""), param: "webhook-signature"},
		"an empty one":      {edit: set("webhook-signature", "v1,"), param: "webhook-signature"},
		"another body":      {body: " ", param: "webhook-signature"},
		"the largest body":  {signed: strings.Repeat(" ", 1<<20-len(event))},
		"too large":         {signed: strings.Repeat(" ", 1<<20-len(event)+1), param: "body"},
		"not an event":      {signed: "]", param: "body"},
	} {
		t.Run(name, func(t *testing.T) {
			r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(event+test.signed+test.body))
			if r.Header = signedByStandard(t, noon().Add(-test.age), []byte(event+test.signed), oldSecret); test.edit != nil {
				test.edit(r.Header)
			}
			got, err := verifier(t, oldSecret).Event(r)
			if test.param == "" {
				flowtest.Equal(t, "event", flowtest.Must(got, err)(t), onramp.Event{ID: "whk_evt_1", Name: onramp.EventCashInCreated})
				return
			}
			flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, test.param)
		})
	}
}

func TestTheVerifierStopsReadingAtItsBound(t *testing.T) {
	var body endless
	_, err := verifier(t, oldSecret).Event(&http.Request{Body: io.NopCloser(&body)})
	flowtest.Equal(t, "param", flowtest.Refused(t, err, onramp.ErrInvalidArgument).Param, "body")
	flowtest.Equal(t, "bytes read", body.read.Load(), 1<<20+1)
}

func TestAVerifierNeedsRealSecrets(t *testing.T) {
	for _, secrets := range [][]string{nil, {""}, {"whsec_"}, {oldSecret, "whsec_not base64"}} {
		_, err := webhook.NewVerifier(webhook.VerifierConfig{Secrets: secrets})
		flowtest.Refused(t, err, onramp.ErrInvalidArgument)
	}
	flowtest.Refused(t, new(webhook.Verifier).Verify(signedByStandard(t, noon(), nil, oldSecret), nil), onramp.ErrInvalidArgument)
}

// FuzzSignatureHeader holds that nothing passes but the one message that was
// signed, and that it passes whatever other entries stand beside its own.
func FuzzSignatureHeader(f *testing.F) {
	signed := []byte("{}")
	good := signedByStandard(f, noon(), signed, oldSecret)
	id, timestamp, signature := good.Get("webhook-id"), good.Get("webhook-timestamp"), good.Get("webhook-signature")
	for _, seed := range []string{signature, "v1a,xx  " + signature, "v2" + signature[2:], signature + ",", signature[:20], "v1", ", ,", "\x00\xff"} {
		f.Add(id, timestamp, seed, signed)
	}
	v := verifier(f, oldSecret)
	f.Fuzz(func(t *testing.T, gotID, gotTimestamp, entries string, body []byte) {
		want := gotID == id && gotTimestamp == timestamp && bytes.Equal(body, signed) && slices.Contains(strings.Fields(entries), signature)
		if err := v.Verify(headers(gotID, gotTimestamp, entries), body); (err == nil) != want {
			t.Errorf("got %v, want accepted to be %t", err, want)
		}
	})
}

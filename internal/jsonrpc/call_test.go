package jsonrpc

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"
)

// script gives its replies in order, and then repeats the last.
type script struct {
	replies  []reply
	requests int
}

func (s *script) RoundTrip(*http.Request) (*http.Response, error) {
	r := s.replies[min(s.requests, len(s.replies)-1)]
	s.requests++
	header := http.Header{"Retry-After": {r.retryAfter}}
	return &http.Response{StatusCode: r.status, Header: header, Body: io.NopCloser(strings.NewReader(string(r.body)))}, nil
}

func (s *script) call(ctx context.Context) (Quantity, error) {
	return Need[Quantity](ctx, New("http://127.0.0.1/secret", &http.Client{Transport: s}, 1024), "eth_getLogs")
}

func refusal(status, code int, message string) reply {
	return reply{status: status, body: fmt.Appendf(nil, `{"id":1,"error":{"code":%d,"message":%q}}`, code, message+" /secret")}
}

func TestARefusalCountsUnderAnyStatus(t *testing.T) {
	type verdict struct {
		Text             string
		Refused, TooWide bool
	}
	for _, c := range []struct {
		reply reply
		want  verdict
	}{
		{refusal(200, -32005, "query returned more than 10000 results"), verdict{"JSON-RPC error -32005, limit exceeded", true, true}},
		{refusal(400, -32600, "up to a 500 block range"), verdict{"HTTP 400 Bad Request: JSON-RPC error -32600", true, true}},
		{refusal(413, -32614, "limited to a 10,000 range"), verdict{"HTTP 413 Request Entity Too Large: JSON-RPC error -32614", true, true}},
		{refusal(500, -32000, "block not processed yet"), verdict{"HTTP 500 Internal Server Error: JSON-RPC error -32000, block or state not available", true, true}},
		{refusal(402, -32005, "daily request count exceeded"), verdict{"HTTP 402 Payment Required", false, false}},
		{reply{status: 413}, verdict{"HTTP 413 Request Entity Too Large", false, true}},
		{reply{status: 502, body: []byte(strings.Repeat("<p>/secret", 200))}, verdict{"HTTP 502 Bad Gateway", false, false}},
		{reply{status: 500, body: []byte(`{"id":1,"result":"0x1"}`)}, verdict{"HTTP 500 Internal Server Error", false, false}},
		{reply{status: 200, body: make([]byte, 1025)}, verdict{"the reply is longer than 1024 bytes", false, true}},
	} {
		_, err := (&script{replies: []reply{c.reply}}).call(t.Context())
		got := verdict{strings.TrimPrefix(fmt.Sprint(err), "eth_getLogs: "), Refused(err), MayBeTooWide(err)}
		if diff := cmp.Diff(c.want, got); diff != "" {
			t.Error(diff)
		}
	}
}

func TestARateLimitIsWaitedOut(t *testing.T) {
	good, limited := reply{status: 200, body: []byte(`{"id":1,"result":"0x7"}`)}, reply{status: 429}
	for name, c := range map[string]struct {
		replies  []reply
		timeout  time.Duration
		requests int
		least    time.Duration
		succeeds bool
	}{
		"twice":                   {[]reply{limited, limited, good}, time.Minute, 3, 750 * time.Millisecond, true},
		"in the body":             {[]reply{refusal(200, -32005, "project ID request rate exceeded"), refusal(200, 429, ""), good}, time.Minute, 3, 750 * time.Millisecond, true},
		"for as long as it asks":  {[]reply{{status: 429, retryAfter: "7"}, good}, time.Minute, 2, 7 * time.Second, true},
		"but not past a deadline": {[]reply{{status: 429, retryAfter: "7"}, good}, 5 * time.Second, 1, 0, false},
		"nor for hours":           {[]reply{{status: 429, retryAfter: "99999999999999999999"}, good}, 100 * time.Hour, 1, 0, false},
		"nor for ever":            {[]reply{refusal(429, -32005, "")}, time.Hour, 1 + mostWaits, 15 * time.Second, false},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				ctx, cancel := context.WithTimeout(t.Context(), c.timeout)
				defer cancel()
				node, began := &script{replies: c.replies}, time.Now()
				got, err := node.call(ctx)
				if c.succeeds != (got == 7) || c.succeeds == errors.Is(err, ErrRateLimited) || MayBeTooWide(err) {
					t.Errorf("got %v, %v", got, err)
				}
				if took := time.Since(began); node.requests != c.requests || took < c.least || took > c.least*3/2 {
					t.Errorf("%d requests took %v", node.requests, took)
				}
			})
		})
	}
}

// Whatever a node answers, no error repeats its words.
func FuzzReply(f *testing.F) {
	f.Add(400, []byte(`{"id":1,"error":{"code":3,"message":"/secret","data":{}}}`))
	f.Add(200, []byte(`{"id":"1","result":{"number":"0x/secret"}}`))
	f.Fuzz(func(t *testing.T, status int, body []byte) {
		block, err := read[wireBlock](reply{status: status, body: body})
		if err != nil && (block != nil || strings.Contains(err.Error(), "secret")) || err == nil && status != http.StatusOK {
			t.Errorf("got %v, %v", block, err)
		}
	})
}

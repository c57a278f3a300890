package httpx

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/onramp/onramp"
)

func TestRouter(t *testing.T) {
	echo := func(r Request) (Reply, error) { return OK(r.Param("id"), nil) }
	router := Router{
		Routes:   []Route{{http.MethodPost, "/things/new", echo}, {http.MethodGet, "/things/{id}", echo}},
		Fallback: http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusTeapot) }),
	}
	for line, want := range map[string]string{
		"GET /things/a":     `200 "a"`,
		"HEAD /things/a":    `200 "a"`,
		"GET /things/a%2Fb": `200 "a/b"`,
		"GET /things/new":   `200 "new"`,
		"POST /things/new":  `200 ""`,
		"PUT /things/new":   `405 {"status":405,"title":"Method Not Allowed","detail":"this path takes POST, GET, HEAD"`,
		"GET /things/":      "418",
		"GET /things/a/":    `200 "a"`,
		"GET /things/a//":   "418",
		"GET /things//":     "418",
		"OPTIONS *":         "418",
	} {
		method, target, _ := strings.Cut(line, " ")
		reply := httptest.NewRecorder()
		router.ServeHTTP(reply, httptest.NewRequest(method, target, nil))
		if got := fmt.Sprint(reply.Code, " ", reply.Body); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %s, want %s", line, got, want)
		}
	}
}

func TestAnOutageRevealsNothing(t *testing.T) {
	gone, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx    context.Context
		err    error
		logged bool
	}{
		{t.Context(), errors.New("secret"), true},
		{t.Context(), &onramp.Error{Code: onramp.ErrUnavailable, Param: "secret", Message: "secret"}, true},
		{t.Context(), &onramp.Error{Code: onramp.ErrUnavailable, Err: fmt.Errorf("secret: %w", &http.MaxBytesError{})}, true},
		{gone, fmt.Errorf("secret: %w", context.Canceled), false},
	} {
		var log strings.Builder
		reply := httptest.NewRecorder()
		Router{Log: slog.New(slog.NewTextHandler(&log, nil))}.Fail(reply, httptest.NewRequestWithContext(c.ctx, http.MethodGet, "/", nil), c.err)
		if reply.Code != http.StatusServiceUnavailable || strings.Contains(reply.Body.String(), "secret") || strings.Contains(log.String(), "secret") != c.logged {
			t.Errorf("%v: got %d %s, and logged %q", c.err, reply.Code, reply.Body, log.String())
		}
	}
}

func TestAStreamThatFailsIsNeverTakenForWhole(t *testing.T) {
	for _, c := range []struct {
		bytes int
		err   error
		want  string
	}{
		{0, nil, "200 text/csv"},
		{1 << 16, nil, "200 text/csv"},
		{0, errors.New("the store is down"), "503 application/problem+json"},
		{10, errors.New("the store is down"), "broken"},
		{1 << 16, errors.New("the store is down"), "broken"},
	} {
		reply := Reply{Status: http.StatusOK, ContentType: "text/csv", Stream: func(w io.Writer) error {
			if c.bytes > 0 {
				_, _ = w.Write(make([]byte, c.bytes))
			}
			return c.err
		}}
		server := httptest.NewServer(Router{
			Routes: []Route{{http.MethodGet, "/file", func(Request) (Reply, error) { return reply, nil }}}, Log: slog.New(slog.DiscardHandler),
		})
		got := "broken"
		if response, err := server.Client().Get(server.URL + "/file"); err == nil {
			if _, err := io.ReadAll(response.Body); err == nil {
				got = fmt.Sprint(response.StatusCode, " ", response.Header.Get("Content-Type"))
			}
			response.Body.Close()
		}
		if server.Close(); got != c.want {
			t.Errorf("%d bytes and %v: got %s, want %s", c.bytes, c.err, got, c.want)
		}
	}
}

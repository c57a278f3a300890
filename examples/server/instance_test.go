package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"regexp"
	"strings"
	"sync"
	"testing"
)

// instance is a running server, on a loopback port of its own.
type instance struct {
	t             *testing.T
	url, greeting string
	apiKey        string
	stop          func()
}

type greeting chan string

func (g greeting) Write(text []byte) (int, error) {
	g <- string(text)
	return len(text), nil
}

func start(t *testing.T, o options) instance {
	t.Helper()
	o.addr, o.store = "127.0.0.1:0", cmp.Or(o.store, "memory")
	ctx, cancel := context.WithCancel(t.Context())
	greeted, ended := make(greeting), make(chan error)
	go func() { ended <- run(ctx, o, greeted, slog.New(slog.NewTextHandler(t.Output(), nil))) }()
	in := instance{t: t}
	select {
	case err := <-ended:
		t.Fatalf("the server did not start: %v", err)
	case in.greeting = <-greeted:
	}
	in.url = regexp.MustCompile(`http://\S+`).FindString(in.greeting)
	in.apiKey = cmp.Or(o.apiKey, regexp.MustCompile(`sk_\w+`).FindString(in.greeting))
	in.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			t.Errorf("the server ended with %v", err)
		}
	})
	t.Cleanup(in.stop)
	return in
}

// fields is a JSON object.
type fields map[string]any

func (f fields) text(name string) string { return fmt.Sprint(f[name]) }

// as makes a request like "GET /healthz", which must get the status.
func (in instance) as(token string, status int, line, body string) fields {
	in.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request := must(http.NewRequestWithContext(in.t.Context(), method, in.url+path, strings.NewReader(body)))(in.t)
	request.Header.Set("Authorization", "Bearer "+token)
	request.Close = true
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		in.t.Fatal(err)
	}
	defer reply.Body.Close()
	raw := must(io.ReadAll(reply.Body))(in.t)
	var got fields
	if err := json.Unmarshal(raw, &got); err != nil || reply.StatusCode != status {
		in.t.Fatalf("%s %s: got %d %s, want %d", line, body, reply.StatusCode, raw, status)
	}
	return got
}

func (in instance) call(status int, line, body string) fields {
	in.t.Helper()
	return in.as(in.apiKey, status, line, body)
}

func (in instance) template(customer fields) fields {
	in.t.Helper()
	return in.call(201, "POST /order-templates", `{"customerId": "`+customer.text("id")+`", "provider": "greendot",
		"source": {"asset": "usd", "amount": 50}, "destination": {"asset": "usdc", "network": "polygon", "wallet": {"wallet": "wlt_1"}}}`)
}

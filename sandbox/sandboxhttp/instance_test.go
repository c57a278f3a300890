package sandboxhttp

import (
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// instance is the API behind a sandbox's routes.
type instance struct {
	t       *testing.T
	server  *Server
	handler http.Handler
}

func start(t *testing.T) instance {
	t.Helper()
	system := flowtest.Must(sandbox.New(sandbox.Config{}))(t)
	server := flowtest.Must(New(t.Context(), system, Config{APIKey: "given-key"}))(t)
	api := flowtest.Must(httpapi.New(httpapi.Config{
		Authenticate: server.Authenticate, Till: system.Till, Templates: system.Templates, CardOrders: system.CardOrders,
	}))(t)
	return instance{t, server, server.Handler(api)}
}

// fields is a JSON object.
type fields map[string]any

func (f fields) text(name string) string { return fmt.Sprint(f[name]) }

// as makes a request like "GET /healthz", which must get the status.
func (in instance) as(token string, status int, line, body string) fields {
	in.t.Helper()
	method, path, _ := strings.Cut(line, " ")
	request, reply := httptest.NewRequestWithContext(in.t.Context(), method, path, strings.NewReader(body)), httptest.NewRecorder()
	request.Header.Set("Authorization", "Bearer "+token)
	in.handler.ServeHTTP(reply, request)
	var got fields
	if err := json.Unmarshal(reply.Body.Bytes(), &got); err != nil || reply.Code != status {
		in.t.Fatalf("%s %s: got %d %s, want %d", line, body, reply.Code, reply.Body, status)
	}
	return got
}

func (in instance) call(status int, line, body string) fields {
	in.t.Helper()
	return in.as(in.server.APIKey(), status, line, body)
}

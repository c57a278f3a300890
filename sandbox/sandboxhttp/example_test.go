package sandboxhttp_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/sandbox/sandboxhttp"
)

func Example() {
	ctx := context.Background()
	system, err := sandbox.New(sandbox.Config{})
	if err != nil {
		log.Fatal(err)
	}
	control, err := sandboxhttp.New(ctx, system, sandboxhttp.Config{})
	if err != nil {
		log.Fatal(err)
	}
	api, err := httpapi.New(httpapi.Config{Authenticate: control.Authenticate, CashIns: system.CashIns})
	if err != nil {
		log.Fatal(err)
	}

	request := httptest.NewRequestWithContext(ctx, http.MethodPost, "/sandbox/clock", strings.NewReader(`{"advance": "90m"}`))
	request.Header.Set("Authorization", "Bearer "+control.APIKey())
	reply := httptest.NewRecorder()
	control.Handler(api).ServeHTTP(reply, request)
	fmt.Print(reply.Body)
	// Output: {"now":"2026-01-01T13:30:00Z"}
}

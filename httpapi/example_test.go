package httpapi_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/sandbox"
)

// signedIn stands for the host's own sessions.
func signedIn(r *http.Request) (customerID string, ok bool) {
	return "cst_1", r.Header.Get("Authorization") == "Bearer session-1"
}

func ExampleNew() {
	system, err := sandbox.New(sandbox.Config{})
	if err != nil {
		log.Fatal(err)
	}

	api, err := httpapi.New(httpapi.Config{
		Authenticate: func(r *http.Request) (httpapi.Caller, error) {
			if customerID, ok := signedIn(r); ok {
				return httpapi.Caller{Role: httpapi.RoleCustomer, ID: customerID}, nil
			}
			return httpapi.Caller{}, nil // nobody: a 401
		},
		CashIns:      system.CashIns,
		Till:         system.Till,
		Transactions: system.Transactions,
	})
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()
	mux.Handle("/payments/", http.StripPrefix("/payments", api))

	for _, query := range []string{"?status=pending", "?customer=cst_2"} {
		request, reply := httptest.NewRequest(http.MethodGet, "/payments/v0.9/cash-ins"+query, nil), httptest.NewRecorder()
		request.Header.Set("Authorization", "Bearer session-1")
		mux.ServeHTTP(reply, request)
		fmt.Print(reply.Code, " ", reply.Body)
	}
	// Output:
	// 200 {"data":[],"hasMore":false,"nextCursor":null}
	// 403 {"status":403,"title":"Forbidden","detail":"customer: is not the caller","code":"forbidden","retryable":false,"param":"customer"}
}

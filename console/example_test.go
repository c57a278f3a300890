package console_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"regexp"

	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/sandbox"
)

// staffFromSession stands in for a host's single sign-on.
func staffFromSession(*http.Request) (httpapi.Caller, error) {
	return httpapi.Caller{Role: httpapi.RoleOperator, ID: "operator-1"}, nil
}

func Example() {
	sys, err := sandbox.New(sandbox.Config{})
	if err != nil {
		log.Fatal(err)
	}
	mux := http.NewServeMux()

	handler, err := console.New(sys.Core, console.Config{
		Authenticate: staffFromSession,
		CashIns:      sys.CashIns,
		Till:         sys.Till,
		Transactions: sys.Transactions,
		Links:        []console.Link{{Label: "Sign out", URL: "/sign-out"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	mux.Handle("/console/", http.StripPrefix("/console", handler))

	for _, path := range []string{"/console/deposits", "/console/card-orders"} {
		reply := httptest.NewRecorder()
		mux.ServeHTTP(reply, httptest.NewRequest(http.MethodGet, path, nil))
		fmt.Println(reply.Code, regexp.MustCompile(`<h1>(.*)</h1>`).FindStringSubmatch(reply.Body.String())[1])
	}
	// Output:
	// 200 Deposits
	// 404 There is no such page
}

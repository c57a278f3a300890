package main

import (
	"net/http"
	"regexp"
	"time"

	"github.com/onramp/onramp/httpapi"
)

// withLongJobs lifts the server's timeouts for the requests that move a whole
// file or read the whole ledger, in the API and in the console. It asks who the
// caller is first, or a stranger could hold a connection open for as long.
func withLongJobs(next http.Handler, authenticate func(*http.Request) (httpapi.Caller, error)) http.Handler {
	long := regexp.MustCompile(`/(settlements|upload|export|verify)(/|$)`)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if long.MatchString(r.URL.Path) {
			if caller, err := authenticate(r); err == nil && caller.Role.May(httpapi.PermissionReadLedger) {
				connection, deadline := http.NewResponseController(w), time.Now().Add(30*time.Minute)
				_, _ = connection.SetReadDeadline(deadline), connection.SetWriteDeadline(deadline) // net/http supports both
			}
		}
		next.ServeHTTP(w, r)
	})
}

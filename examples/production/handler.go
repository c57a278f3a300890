package main

import (
	"cmp"
	"log/slog"
	"net/http"
	"regexp"
	"time"

	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/httpapi"
)

// handler serves the API, the console, the metrics and a health check.
func (h *host) handler(callers callers, log *slog.Logger) (http.Handler, error) {
	config := httpapi.Config{
		Authenticate: callers.byBearer,
		CashIns:      h.cashIns,
		Templates:    h.templates,
		Till:         h.till,
		Transactions: h.transactions,
		CardOrders:   h.cardOrders,
		Payouts:      h.payouts,
		Events:       h.core,
		Webhooks:     h.webhooks,
		BackOffice:   h.core,
		Wallet:       h.wallet,
		Ledger:       h.ledger,
		Settlements:  h.settlements,
		Logger:       log,
	}
	api, err := httpapi.New(config)
	if err != nil {
		return nil, err
	}
	config.Authenticate = callers.byPassword
	pages, err := console.New(h.core, config)
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("/api/", http.StripPrefix("/api", api))
	mux.Handle("/console/", callers.prompt(http.StripPrefix("/console", pages)))
	mux.HandleFunc("GET /metrics", func(w http.ResponseWriter, r *http.Request) {
		if caller, _ := callers.byBearer(r); caller.Role.May(httpapi.PermissionReadOperations) {
			h.metrics.ServeHTTP(w, r)
		} else {
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) {
		if err := h.core.Ready(r.Context()); err != nil {
			log.ErrorContext(r.Context(), "health check failed", "error", err)
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})
	return callers.withLongJobs(mux), nil
}

// withLongJobs lifts the server's timeouts for the requests that move a whole
// file or read the whole ledger, in the API and in the console. It asks who the
// caller is first, or a stranger could hold a connection open for as long.
func (c callers) withLongJobs(next http.Handler) http.Handler {
	long := regexp.MustCompile(`/(settlements|upload|export|verify)(/|$)`)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		api, _ := c.byBearer(r)
		staff, _ := c.byPassword(r)
		if long.MatchString(r.URL.Path) && cmp.Or(api, staff).Role.May(httpapi.PermissionReadLedger) {
			connection, deadline := http.NewResponseController(w), time.Now().Add(30*time.Minute)
			_, _ = connection.SetReadDeadline(deadline), connection.SetWriteDeadline(deadline) // net/http supports both
		}
		next.ServeHTTP(w, r)
	})
}

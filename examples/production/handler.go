package main

import (
	"log/slog"
	"net/http"

	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/httpapi"
)

// handler serves the API, the console and a health check.
func (h *host) handler(callers callers, log *slog.Logger) (http.Handler, error) {
	api, err := httpapi.New(httpapi.Config{
		Authenticate: callers.byBearer,
		CashIns:      h.cashIns,
		Templates:    h.templates,
		Till:         h.till,
		Transactions: h.transactions,
		Events:       h.core,
		Webhooks:     h.webhooks,
		BackOffice:   h.core,
		Wallet:       h.wallet,
		Ledger:       h.ledger,
		Settlements:  h.settlements,
		Logger:       log,
	})
	if err != nil {
		return nil, err
	}
	pages, err := console.New(h.core, console.Config{
		Authenticate: callers.byPassword,
		CashIns:      h.cashIns,
		Templates:    h.templates,
		Till:         h.till,
		Transactions: h.transactions,
		Webhooks:     h.webhooks,
		Wallet:       h.wallet,
		Ledger:       h.ledger,
		Settlements:  h.settlements,
		Logger:       log,
	})
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	mux.Handle("/api/", http.StripPrefix("/api", api))
	mux.Handle("/console/", callers.prompt(http.StripPrefix("/console", pages)))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, r *http.Request) {
		if _, err := h.core.Overdue(r.Context()); err != nil { // which reads the store
			log.ErrorContext(r.Context(), "health check failed", "error", err)
			w.WriteHeader(http.StatusServiceUnavailable)
		}
	})
	return mux, nil
}

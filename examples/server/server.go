package main

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/sandbox/sandboxhttp"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/webhook"
)

// server is the API on a sandbox, and the routes that script the sandbox.
type server struct {
	*sandbox.System
	Webhooks *webhook.Service

	control *sandboxhttp.Server
	handler http.Handler
}

func newServer(ctx context.Context, st store.Store, o options, log *slog.Logger) (s *server, err error) {
	s = new(server)
	customize, err := o.wiring()
	if err != nil {
		return nil, err
	}
	config := sandbox.Config{Store: st, Clock: new(sandbox.Clock), Logger: log, Customize: customize}
	if s.System, err = sandbox.New(config); err != nil {
		return nil, err
	}
	if s.control, err = sandboxhttp.New(ctx, s.System, sandboxhttp.Config{APIKey: o.apiKey}); err != nil {
		return nil, fmt.Errorf("-store: %w", err)
	}
	if s.Webhooks, err = s.webhooks(o); err != nil {
		return nil, fmt.Errorf("-webhook or %s: %w", envWebhookSecret, err)
	}
	api, err := httpapi.New(httpapi.Config{
		Authenticate: s.control.Authenticate,
		CashIns:      s.CashIns,
		Templates:    s.Templates,
		Till:         s.Till,
		Transactions: s.Transactions,
		CardOrders:   s.CardOrders,
		Events:       s.Core,
		Webhooks:     s.Webhooks,
		BackOffice:   s.Core,
		Ledger:       s.Ledger,
		Settlements:  s.Settlements,
		Logger:       log,
	})
	s.handler = s.control.Handler(api)
	return s, err
}

func (s *server) webhooks(o options) (*webhook.Service, error) {
	var config webhook.Config
	if o.webhook != "" {
		endpoint := webhook.Endpoint{URL: o.webhook, Secrets: []string{cmp.Or(o.webhookSecret, s.control.WebhookSecret())}}
		config.Subscribers = []webhook.Subscriber{{Name: "webhook", Handler: endpoint}}
	}
	return webhook.New(s.Core, config)
}

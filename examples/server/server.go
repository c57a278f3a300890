package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/sandbox/playground"
	"github.com/onramp/onramp/sandbox/sandboxhttp"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction/hotwallet"
	"github.com/onramp/onramp/webhook"
)

// server is the API and the console on a sandbox, and the routes that script the sandbox.
type server struct {
	*sandbox.System
	Webhooks *webhook.Service
	Wallet   *hotwallet.Wallet // nil without -payout-rpc

	control    *sandboxhttp.Server
	handler    http.Handler
	signInPath string
}

func newServer(ctx context.Context, st store.Store, o options, log *slog.Logger) (s *server, err error) {
	if o.demo && (o.chainRPC != "" || o.payoutRPC != "") {
		return nil, errors.New("-demo needs the simulated chain and deliverer: leave out -chain-rpc and -payout-rpc")
	}
	s = new(server)
	config := sandbox.Config{Store: st, Clock: new(sandbox.Clock), Logger: log, Customize: func(w *sandbox.Wiring) {
		w.OnCore = func(core *onramp.Core) error { return s.wire(core, w, o) }
	}}
	if s.System, err = sandbox.New(config); err != nil {
		return nil, err
	}
	if s.control, err = sandboxhttp.New(ctx, s.System, sandboxhttp.Config{APIKey: o.apiKey}); err != nil {
		return nil, fmt.Errorf("-store: %w", err)
	}
	if s.Webhooks, err = s.webhooks(o); err != nil {
		return nil, fmt.Errorf("-webhook or %s: %w", envWebhookSecret, err)
	}
	services := httpapi.Config{
		Authenticate: s.control.Authenticate,
		CashIns:      s.CashIns,
		Templates:    s.Templates,
		Till:         s.Till,
		Transactions: s.Transactions,
		CardOrders:   s.CardOrders,
		Events:       s.Core,
		Webhooks:     s.Webhooks,
		BackOffice:   s.Core,
		Wallet:       s.Wallet,
		Payouts:      s.Payouts,
		Ledger:       s.Ledger,
		Settlements:  s.Settlements,
		Logger:       log,
	}
	api, err := httpapi.New(services)
	if err != nil {
		return nil, err
	}
	if o.demo {
		if err := s.fillDemo(ctx, log); err != nil {
			return nil, fmt.Errorf("-demo: %w", err)
		}
	}
	handler, signInPath, err := s.withConsole(api, services)
	s.handler, s.signInPath = s.control.Handler(handler), signInPath
	return s, err
}

func (s *server) webhooks(o options) (*webhook.Service, error) {
	var config webhook.Config
	if o.webhook != "" {
		endpoint := webhook.Endpoint{URL: o.webhook, Secrets: []string{cmp.Or(o.webhookSecret, s.control.WebhookSecret())}}
		config.Subscribers = []webhook.Subscriber{{Name: "webhook", Handler: endpoint}}
	}
	if o.demo {
		config.Subscribers = append(config.Subscribers, playground.DemoSubscriber())
	}
	return webhook.New(s.Core, config)
}

package main

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"time"

	"github.com/onramp/onramp/cardorder/evm"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/webhook"
)

// requestTimeout leaves a move of the clock time to wait for a slow webhook.
const requestTimeout = 2 * time.Minute

// server is the API on a sandbox, and the routes that script the sandbox.
type server struct {
	*sandbox.System
	clock   *sharedClock
	tokens  tokens
	handler http.Handler
}

func newServer(ctx context.Context, st store.Store, o options, log *slog.Logger) (s *server, err error) {
	s = &server{clock: &sharedClock{offset: setting{st, "clock"}}}
	s.tokens, err = loadTokens(ctx, st, o.apiKey)
	if err := cmp.Or(err, s.clock.sync(ctx)); err != nil {
		return nil, fmt.Errorf("-store: %w", err)
	}
	config := sandbox.Config{Store: st, Clock: &s.clock.clock, Logger: log}
	if o.chainRPC != "" {
		node, err := evm.New(evm.Config{URL: o.chainRPC})
		if err != nil {
			return nil, fmt.Errorf("-chain-rpc: %w", err)
		}
		config.Customize = func(w *sandbox.Wiring) { w.CardOrders.Chain = node }
	}
	if s.System, err = sandbox.New(config); err != nil {
		return nil, err
	}
	webhooks, err := s.webhooks(o)
	if err != nil {
		return nil, fmt.Errorf("-webhook or %s: %w", envWebhookSecret, err)
	}
	api, err := httpapi.New(httpapi.Config{
		Authenticate: func(r *http.Request) (httpapi.Caller, error) { return s.tokens.caller(r), nil },
		CashIns:      s.CashIns,
		Templates:    s.Templates,
		Till:         s.Till,
		Transactions: s.Transactions,
		CardOrders:   s.CardOrders,
		Events:       s.Core,
		Webhooks:     webhooks,
		Logger:       log,
	})
	s.handler = s.onTime(httpx.Router{Routes: s.routes(), Fallback: api, Log: log})
	return s, err
}

func (s *server) webhooks(o options) (*webhook.Service, error) {
	var config webhook.Config
	if o.webhook != "" {
		endpoint := webhook.Endpoint{URL: o.webhook, Secrets: []string{cmp.Or(o.webhookSecret, s.tokens.webhookSecret())}}
		config.Subscribers = []webhook.Subscriber{{Name: "webhook", Handler: endpoint}}
	}
	return webhook.New(s.Core, config)
}

// onTime gives each request a deadline, and the clock as the store has it.
func (s *server) onTime(router httpx.Router) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), requestTimeout)
		defer cancel()
		if err := s.clock.sync(ctx); err != nil {
			router.Fail(w, r, err)
			return
		}
		router.ServeHTTP(w, r.WithContext(ctx))
	})
}

func (s *server) routes() []httpx.Route {
	backend := func(method, pattern string, handle func(httpx.Request) (httpx.Reply, error)) httpx.Route {
		return httpx.Route{Method: method, Pattern: pattern, Handle: func(r httpx.Request) (httpx.Reply, error) {
			switch s.tokens.caller(r.Request).Role {
			case httpapi.RoleBackend:
				return handle(r)
			case "":
				return httpx.Reply{}, check.Refuse(httpx.ErrUnauthenticated, "", "the request has no valid credentials")
			}
			return httpx.Reply{}, check.Refuse(httpx.ErrForbidden, "", "this route is for the backend")
		}}
	}
	return []httpx.Route{
		{Method: http.MethodGet, Pattern: "/healthz", Handle: health},
		backend(http.MethodPost, "/sandbox/customers", s.addCustomer),
		backend(http.MethodGet, "/sandbox/customers/{id}", s.getCustomer),
		backend(http.MethodPatch, "/sandbox/customers/{id}", s.updateCustomer),
		backend(http.MethodGet, "/sandbox/networks/{provider}", s.getNetwork),
		backend(http.MethodPost, "/sandbox/coupons", s.addCoupon),
		backend(http.MethodPost, "/sandbox/chain/transactions", s.mine),
		backend(http.MethodPatch, "/sandbox/chain/transactions/{hash}", s.setFinal),
		backend(http.MethodPost, "/sandbox/clock", s.advance),
	}
}

// health is reached only if the store has just answered onTime.
func health(httpx.Request) (httpx.Reply, error) {
	return httpx.OK(map[string]string{"status": "ok"}, nil)
}

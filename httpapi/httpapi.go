// Package httpapi serves the flows and their back office as a JSON API, from
// one [http.Handler].
//
// A host names the services to mount, and says who each request comes from.
// The handler decodes, checks access, calls a service and encodes; every rule
// stays in the services. To mount it under a prefix, use [http.StripPrefix].
//
// [Role.May] says what each role may do. The routes follow the vendors' guides,
// but a vendor's own client will not work unchanged.
//
// GET /openapi.json describes the mounted routes, and is the only one that is
// open to all.
package httpapi

import (
	"cmp"
	"errors"
	"log/slog"
	"net/http"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
	"github.com/onramp/onramp/webhook"
)

// Config sets up the API, and also the console, so a host lists its services
// once. The API requires Authenticate and at least one service. A service that
// is nil has no routes and no screens.
type Config struct {
	// Authenticate says who a request comes from. For missing or wrong
	// credentials it returns the zero Caller, which is a 401. An error means
	// that it could not tell, which is a 503. If it reads the body, to check a
	// signature, it must put it back.
	Authenticate func(*http.Request) (Caller, error)

	// CashIns mounts /v0.9/cash-ins.
	CashIns *cashin.Service
	// Templates mounts /order-templates.
	Templates *ordertemplate.Service
	// Till mounts /retail, /deposits, /v0.9/cash-locations and /customers/{id}/headroom.
	Till *retail.Service
	// Transactions mounts /v0.9/transactions.
	Transactions *transaction.Service
	// CardOrders mounts /api/v1/order and /card-payments.
	CardOrders *cardorder.Service
	// Events mounts /events.
	Events *onramp.Core
	// Webhooks mounts /webhooks and /events/{id}/redeliver, and needs Events.
	Webhooks *webhook.Service
	// BackOffice mounts /search, /backlog, /approvals, /pauses and the erasure of
	// customers. It is the same core as Events, so that a host can mount either set alone.
	BackOffice *onramp.Core
	// Wallet mounts /wallet.
	Wallet *hotwallet.Wallet
	// Payouts mounts /payouts and /fee-accounts.
	Payouts *payout.Service
	// Ledger mounts /ledger, and needs BackOffice.
	Ledger *ledger.Service
	// Settlements mounts /settlements and /breaks.
	Settlements *settlement.Service

	// Links end the console's menu, also for a visitor who is not signed in. Use
	// them for the host's own pages, such as those that sign in and out.
	Links []Link

	// Logger is told the cause of each failure, which the caller is not. It is
	// also told the actor and note of each redelivery, which has no event. It
	// defaults to [slog.Default].
	Logger *slog.Logger
}

// Link is an entry in the console's menu that leads to a page of the host's.
type Link struct {
	Label, URL string
	// ReturnParam marks the link that signs in. For a visitor who is not signed in,
	// the link gets a query parameter of this name, with the path and query that
	// they opened. Check that value before you redirect to it.
	ReturnParam string
}

// api holds the handlers of the routes.
type api struct {
	Config
	description []byte
}

// New returns the handler, or an error that lists every bad setting. It is safe
// for concurrent use.
func New(config Config) (http.Handler, error) {
	config.Logger = cmp.Or(config.Logger, slog.Default())
	a := &api{Config: config}
	routes := slices.DeleteFunc(a.routes(), func(r route) bool { return !r.mounted })
	router := httpx.Router{Log: config.Logger}
	for _, r := range routes {
		router.Routes = append(router.Routes, httpx.Route{Method: r.method, Pattern: r.pattern, Handle: a.admit(r)})
	}
	err := errors.Join(
		check.That(config.Authenticate != nil, "Authenticate", "is required"),
		check.That(config.Webhooks == nil || config.Events != nil, "Events", "is required with Webhooks"),
		check.That(config.Ledger == nil || config.BackOffice != nil, "BackOffice", "is required with Ledger"),
		check.That(len(router.Routes) > 1, "Config", "must name at least one service to mount"), // beside /openapi.json
	)
	if err != nil {
		return nil, err
	}
	if a.description, err = describe(routes); err != nil {
		return nil, err
	}
	return router, nil
}

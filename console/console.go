// Package console is a web application for the staff who run onramp, as one
// [http.Handler]. It shows what is waiting for a person, explains each resource
// in plain words, and offers the actions that the resource and the person's
// role allow.
//
// A host mounts the handler under any prefix with [http.StripPrefix], and says
// who each request comes from. The pages need no JavaScript and load nothing
// from elsewhere. Every rule stays in the services, and the rules about roles in
// [httpapi.Role.May].
package console

import (
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"sync/atomic"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/webui"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
	"github.com/onramp/onramp/webhook"
)

// Config sets up the console. Only Authenticate is required. A service that is
// nil has no screens.
type Config struct {
	// Authenticate says who a request comes from, as for [httpapi.Config]. Only
	// staff and the backend are let in. The caller's ID is recorded as the actor
	// of each change that they make.
	Authenticate func(*http.Request) (httpapi.Caller, error)

	CashIns      *cashin.Service
	Templates    *ordertemplate.Service
	Till         *retail.Service
	Transactions *transaction.Service
	CardOrders   *cardorder.Service
	Webhooks     *webhook.Service
	Wallet       *hotwallet.Wallet
	// Ledger adds the books, each resource's postings, and the home page's chart.
	Ledger      *ledger.Service
	Settlements *settlement.Service

	// Links end the menu, also for a visitor who is not signed in. Use them for
	// the host's own pages, such as those that sign in and out.
	Links []Link
	// Logger is told the cause of each failure, which the page does not show. It is
	// also told the actor and note of each redelivery and catch-up, which have no
	// event. It defaults to [slog.Default].
	Logger *slog.Logger
}

// Link is an entry in the console's menu that leads to a page of the host's.
type Link struct {
	Label, URL string
}

type console struct {
	Config
	core   *onramp.Core
	site   *webui.Site
	routes []route
	closed atomic.Pointer[closedDays]
}

// New returns the console of a core, or an error that lists every bad setting.
// The handler is safe for concurrent use, and keeps no sessions.
func New(core *onramp.Core, config Config) (http.Handler, error) {
	errs := []error{
		check.That(core != nil, "core", "is required"),
		check.That(config.Authenticate != nil, "Authenticate", "is required"),
	}
	for i, link := range config.Links {
		errs = append(errs, check.That(link.Label != "" && link.URL != "", fmt.Sprintf("Links[%d]", i), "needs a label and a URL"))
	}
	site, err := webui.NewSite("console", config.Logger)
	if err := errors.Join(append(errs, err)...); err != nil {
		return nil, err
	}
	config.Links = slices.Clone(config.Links)
	c := &console{Config: config, core: core, site: site}
	c.routes = c.mountedRoutes()
	return site.Handler(c.serve), nil
}

package httpapi

import (
	"slices"
	"strings"

	"github.com/onramp/onramp/internal/httpx"
	"github.com/onramp/onramp/internal/staff"
)

type handler func(call) (httpx.Reply, error)

// openToAll marks a route that needs no caller.
const openToAll Permission = ""

type route struct {
	method, pattern string
	needs           Permission
	handle          handler
	// action is zero unless the route is a staff action.
	action  staff.Action
	mounted bool
}

// routes is the whole API. A customer's route also has to keep the customer to
// their own resources, through own or call.customer.
func (a *api) routes() []route {
	return slices.Concat(
		a.cashInRoutes(),
		a.templateRoutes(),
		a.tillRoutes(),
		a.transactionRoutes(),
		a.cardOrderRoutes(),
		a.cardPaymentRoutes(),
		a.eventRoutes(),
		a.backOfficeRoutes(),
		a.queueRoutes(),
		a.payoutRoutes(),
		a.walletRoutes(),
		a.ledgerRoutes(),
		a.settlementRoutes(),
		mount(true, endpoint("GET /openapi.json", openToAll, a.openAPI)),
	)
}

// endpoint is the route of a line such as "GET /deposits/{id}".
func endpoint(line string, needs Permission, handle handler) route {
	method, pattern, _ := strings.Cut(line, " ")
	return route{method: method, pattern: pattern, needs: needs, handle: handle}
}

// action is the route of a staff action.
func action(a staff.Action, handle handler) route {
	r := endpoint(a.Route, Permission(a.Needs), handle)
	r.action = a
	return r
}

// mount marks the routes of one service as served, if the host has that service.
func mount(present bool, routes ...route) []route {
	for i := range routes {
		routes[i].mounted = present
	}
	return routes
}

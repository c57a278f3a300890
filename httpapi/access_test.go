package httpapi_test

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// A policy is the status that each caller gets, where 0 is the route's success.
// It repeats the table of permissions on purpose, so that a change to either fails.
type policy struct{ nobody, owner, stranger, network, otherNetwork, support, operator, compliance int }

var (
	open           = policy{}
	backendOnly    = policy{401, 403, 403, 403, 403, 403, 403, 403}
	anyCustomer    = policy{401, 0, 0, 403, 403, 0, 0, 0}
	ownResource    = policy{401, 0, 404, 403, 403, 0, 0, 0}
	ownCode        = policy{401, 0, 404, 403, 403, 403, 0, 0}
	ownName        = policy{401, 0, 403, 403, 403, 0, 0, 0}
	ownOrder       = policy{401, 0, 404, 403, 403, 403, 403, 403}
	ownNewOrder    = policy{401, 0, 403, 403, 403, 403, 403, 403}
	ownNetwork     = policy{401, 403, 403, 0, 403, 403, 403, 403}
	allStaff       = policy{401, 403, 403, 403, 403, 0, 0, 0}
	notSupport     = policy{401, 403, 403, 403, 403, 403, 0, 0}
	operatorOnly   = policy{401, 403, 403, 403, 403, 403, 0, 403}
	complianceOnly = policy{401, 403, 403, 403, 403, 403, 403, 0}
)

func (p policy) statuses(owner, stranger string) map[string]int {
	return map[string]int{
		backend: 0, nobody: p.nobody, customer(owner): p.owner, customer(stranger): p.stranger,
		greenDot: p.network, "network cornershop": p.otherNetwork,
		support: p.support, operator: p.operator, compliance: p.compliance,
		"customer": p.nobody, "network": p.nobody, "support": p.nobody, "operator  ": p.nobody, "compliance": p.nobody, // with no name
	}
}

// An arrangement makes what a request needs in order to succeed, for one
// customer. It returns the {id} of the path, or a query, and the body.
type arrangement func(e *env, owner string) (id string, body any)

type accessCase struct {
	policy  policy
	success int
	arrange arrangement
}

func accessTable() map[string]accessCase {
	search := func(*env, string) (string, any) { return "?provider=greendot&latitude=1&longitude=2", nil }
	filter := func(_ *env, owner string) (string, any) { return "?customer=" + owner, nil }
	nothing := func(*env, string) (string, any) { return "", nil }
	pay := func(*env, string) (string, any) { return "", payment("r", "000 000", "50.00") }
	return map[string]accessCase{
		"GET /v0.9/cash-locations": {anyCustomer, 200, search},
		"GET /cash-locations":      {anyCustomer, 200, search},

		"POST /v0.9/cash-ins":                 {backendOnly, 201, func(_ *env, owner string) (string, any) { return "", cashInBody(owner) }},
		"GET /v0.9/cash-ins":                  {ownName, 200, filter},
		"GET /v0.9/cash-ins/{id}":             {ownResource, 200, aCashIn},
		"GET /v0.9/cash-ins/{id}/barcode.png": {ownCode, 200, aCashIn},
		"GET /v0.9/cash-ins/{id}/barcode.svg": {ownCode, 200, aCashIn},
		"POST /v0.9/cash-ins/{id}/refresh":    {backendOnly, 200, aCashIn},

		"GET /v0.9/transactions":                       {ownName, 200, filter},
		"GET /v0.9/transactions/{id}":                  {ownResource, 200, aHeldTransaction},
		"POST /v0.9/transactions/{id}/approve":         {complianceOnly, 200, aHeldTransaction},
		"POST /v0.9/transactions/{id}/reject":          {complianceOnly, 200, aHeldTransaction},
		"POST /v0.9/transactions/{id}/complete-refund": {operatorOnly, 200, aFailedTransaction},
		"POST /v0.9/transactions/{id}/hold":            {complianceOnly, 200, aStuckTransaction},
		"POST /v0.9/transactions/{id}/retry":           {operatorOnly, 200, aStuckTransaction},
		"POST /v0.9/transactions/{id}/freeze":          {complianceOnly, 200, aHeldTransaction},
		"POST /v0.9/transactions/{id}/unfreeze":        {complianceOnly, 200, frozen("/v0.9/transactions/", aHeldTransaction)},

		"POST /order-templates":                 {backendOnly, 201, func(_ *env, owner string) (string, any) { return "", templateBody(owner) }},
		"POST /order-templates/refresh":         {backendOnly, 201, aTemplateInTheBody},
		"GET /order-templates":                  {ownName, 200, filter},
		"GET /order-templates/{id}":             {ownResource, 200, aTemplate},
		"GET /order-templates/{id}/barcode.png": {ownCode, 200, aTemplate},
		"GET /order-templates/{id}/barcode.svg": {ownCode, 200, aTemplate},
		"PATCH /order-templates/{id}":           {backendOnly, 200, sending(aTemplate, `{"metadata": {}}`)},
		"DELETE /order-templates/{id}":          {backendOnly, 200, aTemplate},

		"POST /retail/{provider}/authorize": {ownNetwork, 200, pay},
		"POST /retail/{provider}/deposit":   {ownNetwork, 200, pay},
		"POST /retail/{provider}/void":      {ownNetwork, 200, sending(nothing, `{"reference": "r"}`)},
		"GET /deposits":                     {ownName, 200, filter},
		"GET /deposits/{id}":                {ownResource, 200, lateCash},
		"POST /deposits/{id}/return":        {operatorOnly, 200, lateCash},
		"POST /deposits/{id}/apply":         {operatorOnly, 200, lateCash},
		"POST /deposits/{id}/freeze":        {complianceOnly, 200, lateCash},
		"POST /deposits/{id}/unfreeze":      {complianceOnly, 200, frozen("/deposits/", lateCash)},
		"GET /customers/{id}/headroom":      {allStaff, 200, theCustomer},

		"POST /api/v1/order/create":                   {ownNewOrder, 201, func(_ *env, owner string) (string, any) { return "", object{"customerId": owner} }},
		"GET /api/v1/order":                           {ownName, 200, filter},
		"GET /api/v1/order/{id}":                      {ownResource, 200, aFreeOrder},
		"PATCH /api/v1/order/{id}":                    {ownOrder, 200, sending(aFreeOrder, `{"embossedName": "A NAME"}`)},
		"POST /api/v1/order/{id}/attach-coupon":       {ownOrder, 200, sending(aFreeOrder, `{"couponCode": "OTHER"}`)},
		"PUT /api/v1/order/{id}/attach-transaction":   {ownOrder, 200, aHashToAttach},
		"PUT /api/v1/order/{id}/confirm-payment":      {ownOrder, 200, aFreeOrder},
		"PUT /api/v1/order/{id}/confirm-requirements": {ownOrder, 200, anOrderToConfirm},
		"POST /api/v1/order/{id}/card":                {ownOrder, 200, sending(aReadyOrder, pin())},
		"POST /api/v1/order/{id}/activate-card":       {ownOrder, 200, anInactiveCard},
		"POST /api/v1/order/{id}/cancel":              {ownOrder, 200, aFreeOrder},
		"POST /api/v1/order/{id}/refund":              {operatorOnly, 200, aReadyOrder},

		"GET /card-payments":                {ownName, 200, filter},
		"GET /card-payments/{id}":           {ownResource, 200, anOwedPayment},
		"POST /card-payments/{id}/return":   {operatorOnly, 200, sending(anOwedPayment, object{"refundTransactionHash": "0x" + strings.Repeat("ab", 32)})},
		"POST /card-payments/{id}/apply":    {operatorOnly, 200, aPaymentToApply},
		"POST /card-payments/{id}/freeze":   {complianceOnly, 200, anOwedPayment},
		"POST /card-payments/{id}/unfreeze": {complianceOnly, 200, frozen("/card-payments/", anOwedPayment)},

		"GET /events":                 {allStaff, 200, nothing},
		"POST /events/{id}/redeliver": {operatorOnly, 200, anEvent},
		"GET /webhooks":               {notSupport, 200, aDeliveredEvent},

		"GET /search":                 {allStaff, 200, func(_ *env, owner string) (string, any) { return "?q=" + owner, nil }},
		"GET /backlog":                {allStaff, 200, nothing},
		"GET /backlog/{queue}":        {allStaff, 200, nothing},
		"GET /pauses":                 {allStaff, 200, nothing},
		"POST /pauses":                {operatorOnly, 200, sending(nothing, `{"target": "deliveries"}`)},
		"POST /pauses/resume":         {operatorOnly, 200, sending(nothing, `{"target": "deliveries"}`)},
		"GET /customers/{id}/erasure": {complianceOnly, 200, theCustomer},
		"POST /customers/{id}/erase":  {complianceOnly, 200, theCustomer},

		"GET /wallet":          {allStaff, 200, nothing},
		"POST /wallet/resume":  {operatorOnly, 200, aWalletToResume},
		"POST /wallet/dismiss": {operatorOnly, 200, aHaltedWallet},

		"GET /ledger":               {notSupport, 200, nothing},
		"GET /ledger/balances":      {notSupport, 200, afterAPurchase("")},
		"GET /ledger/trial-balance": {notSupport, 200, afterAPurchase("")},
		"GET /ledger/postings":      {notSupport, 200, afterAPurchase("")},
		"GET /ledger/statement":     {notSupport, 200, afterAPurchase("?account=retail_network:greendot")},
		"GET /ledger/export":        {notSupport, 200, afterAPurchase("?format=hledger")},
		"GET /ledger/verify":        {notSupport, 200, afterAPurchase("")},
		"POST /ledger/entries":      {operatorOnly, 201, sending(nothing, funding())},
		"POST /ledger/catch-up":     {operatorOnly, 200, nothing},

		"POST /settlements":           {operatorOnly, 201, aFile},
		"GET /settlements":            {allStaff, 200, nothing},
		"GET /settlements/{id}":       {allStaff, 200, aSettlement},
		"POST /settlements/{id}/paid": {operatorOnly, 200, sending(aSettlement, `{"amount": "75.00"}`)},
		"GET /breaks":                 {allStaff, 200, nothing},
		"GET /breaks/{id}":            {allStaff, 200, aBreak},
		"POST /breaks/{id}/resolve":   {operatorOnly, 200, aBreak},

		"GET /openapi.json": {open, 200, nothing},
	}
}

// lineOf fills in a route.
func lineOf(route, id string) string {
	route = strings.NewReplacer("{provider}", sandbox.GreenDot, "{queue}", string(onramp.QueueUnappliedCash)).Replace(route)
	if !strings.Contains(route, "{id}") {
		return route + id
	}
	return strings.Replace(route, "{id}", id, 1)
}

func TestEveryRouteAgainstEveryCaller(t *testing.T) {
	table := accessTable()
	flowtest.Equal(t, "rows", len(table), len(httpapi.Routes()))
	for _, route := range httpapi.Routes() {
		name := route.Method + " " + route.Pattern
		row, ok := table[name]
		if !ok {
			t.Fatalf("the table lacks %s", name)
		}
		t.Run(name, func(t *testing.T) {
			e := newEnv(t)
			owner, stranger := e.Customer(), e.Customer()
			id, body := row.arrange(e, owner)
			latest := e.get(backend, "/events?limit=1").column("id")
			var allowed []string
			for who, want := range row.policy.statuses(owner, stranger) {
				if want == 0 {
					allowed = append(allowed, strings.Replace(who, owner, "owner", 1))
					continue
				}
				if got := e.send(who, lineOf(name, id), body); got.status != want {
					t.Errorf("as %q: got %s, want %d", who, got, want)
				} else if want == http.StatusNotFound {
					missing := e.send(who, lineOf(name, id[:len(id)-8]+"00000000"), body)
					flowtest.Equal(t, "another's resource, beside a missing one", string(got.raw), string(missing.raw))
				}
			}
			flowtest.Equal(t, "latest event after the refusals", e.get(backend, "/events?limit=1").column("id"), latest)
			for _, who := range allowed { // each needs a resource that has not been acted on
				owner := e.Customer()
				id, body := row.arrange(e, owner)
				who, latest := strings.Replace(who, "owner", owner, 1), e.get(backend, "/events?limit=1").text("data.0.id")
				e.ok(row.success, who, lineOf(name, id), body)
				if event := e.get(backend, "/events?limit=1"); event.text("data.0.id") != latest {
					_, actor, _ := strings.Cut(who, " ")
					event.has("data.0.actor", actor)
				}
			}
		})
	}
}

func TestTheManualShowsTheTableOfPermissions(t *testing.T) {
	page := string(flowtest.Must(os.ReadFile("../docs/http.md"))(t))
	for _, route := range httpapi.Routes() {
		if route.Needs == "" {
			continue
		}
		var others []string
		for _, role := range route.Roles[1:] { // after the backend
			others = append(others, string(role))
		}
		if row := fmt.Sprintf("(?m)^\\| `%s` \\|[^|]+\\| %s ?\\|$", route.Needs, strings.Join(others, ", ")); !regexp.MustCompile(row).MatchString(page) {
			t.Errorf("docs/http.md has no row that gives %s to %v", route.Needs, others)
		}
	}
}

func TestACustomersListsHoldOnlyTheirOwn(t *testing.T) {
	e := newEnv(t)
	owner, stranger := e.Customer(), e.Customer()
	for _, id := range []string{owner, stranger} {
		for _, arrange := range []arrangement{aHeldTransaction, aTemplate, aFreeOrder} {
			arrange(e, id)
		}
	}
	for _, list := range []string{"/v0.9/cash-ins", "/v0.9/transactions", "/order-templates", "/deposits", "/api/v1/order"} {
		flowtest.Equal(t, list, e.get(customer(owner), list).column("customerId"), []string{owner})
		flowtest.Equal(t, list, e.get(backend, list+"?customerId="+stranger).column("customerId"), []string{stranger})
		flowtest.Equal(t, list, e.get(backend, list).column("customerId"), []string{stranger, owner})
		e.ok(403, customer(owner), "GET "+list+"?customer="+owner+"&customerId="+stranger, nil).has("param", "customerId")
	}
	theirs := e.get(customer(stranger), "/deposits").text("data.0.reference")
	flowtest.Equal(t, "by reference", e.get(customer(owner), "/deposits?provider=greendot&reference="+theirs).column("id"), []string{})
	unclaimed := e.Deposit(e.Payment(sandbox.GreenDot, "0", "50.00"))
	e.ok(404, customer(owner), "GET /deposits/"+unclaimed.ID, nil)
}

func TestCallers(t *testing.T) {
	e := newEnv(t)
	e.ok(200, "network  GreenDot ", "POST /retail/GREENDOT/void", object{"reference": "r"})
	e.ok(403, "admin root", "GET /deposits", nil)
	flowtest.Equal(t, "challenge", e.ok(401, nobody, "GET /deposits", nil).header.Get("WWW-Authenticate"), "Bearer")

	id, _ := lateCash(e, e.Customer())
	e.ok(200, "backend", "POST /deposits/"+id+"/return", nil)
	e.get(backend, "/events?resource="+id).has("data.0.actor", "backend")

	e.config.Authenticate = func(*http.Request) (httpapi.Caller, error) {
		return httpapi.Caller{Role: httpapi.RoleBackend}, &onramp.Error{Code: onramp.ErrNotFound, Err: errors.New("sessions are down")}
	}
	e.handler = flowtest.Must(httpapi.New(e.config))(t)
	e.send(backend, "GET /deposits", nil).refused(503, onramp.ErrUnavailable)
	e.get(nobody, "/openapi.json")
}

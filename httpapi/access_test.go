package httpapi_test

import (
	"errors"
	"fmt"
	"maps"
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
	open               = policy{}
	backendOnly        = policy{401, 403, 403, 403, 403, 403, 403, 403}
	anyCustomer        = policy{401, 0, 0, 403, 403, 0, 0, 0}
	ownResource        = policy{401, 0, 404, 403, 403, 0, 0, 0}
	ownCode            = policy{401, 0, 404, 403, 403, 403, 0, 0}
	ownName            = policy{401, 0, 403, 403, 403, 0, 0, 0}
	ownOrder           = policy{401, 0, 404, 403, 403, 403, 403, 403}
	ownOrderOrOperator = policy{401, 0, 404, 403, 403, 403, 0, 403}
	ownNewOrder        = policy{401, 0, 403, 403, 403, 403, 403, 403}
	ownNetwork         = policy{401, 403, 403, 0, 403, 403, 403, 403}
	allStaff           = policy{401, 403, 403, 403, 403, 0, 0, 0}
	notSupport         = policy{401, 403, 403, 403, 403, 403, 0, 0}
	operatorOnly       = policy{401, 403, 403, 403, 403, 403, 0, 403}
	complianceOnly     = policy{401, 403, 403, 403, 403, 403, 403, 0}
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

func nothing(*env, string) (string, any) { return "", nil }

func nearAPoint(*env, string) (string, any) { return "?provider=greendot&latitude=1&longitude=2", nil }

func byCustomer(_ *env, owner string) (string, any) { return "?customer=" + owner, nil }

func aPayment(*env, string) (string, any) { return "", payment("r", "000 000", "50.00") }

func accessTable() map[string]accessCase {
	table := map[string]accessCase{"GET /openapi.json": {open, 200, nothing}}
	for _, subject := range []map[string]accessCase{
		tillAccess(),
		cashInAccess(),
		transactionAccess(),
		templateAccess(),
		cardOrderAccess(),
		cardPaymentAccess(),
		eventAccess(),
		payoutAccess(),
		walletAccess(),
		ledgerAccess(),
		settlementAccess(),
		backOfficeAccess(),
	} {
		maps.Copy(table, subject)
	}
	return table
}

// lineOf fills in a route.
func lineOf(route, id string) string {
	route = strings.NewReplacer("{queue}/retry", "late_deliveries/retry", "{queue}/redeliver", "dead_webhooks/redeliver").Replace(route)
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

package httpapi_test

import (
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/webhook"
)

func TestNewListsEveryBadSetting(t *testing.T) {
	for want, config := range map[string]httpapi.Config{
		"invalid_argument: Authenticate: is required\ninvalid_argument: Config: must name at least one service to mount": {},
		"invalid_argument: Events: is required with Webhooks":                                                            {Authenticate: authenticate, Webhooks: new(webhook.Service)},
	} {
		if _, err := httpapi.New(config); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestOnlyTheNamedServicesAreMounted(t *testing.T) {
	e := newEnv(t)
	for _, c := range []struct {
		config httpapi.Config
		under  []string
	}{
		{httpapi.Config{CashIns: e.CashIns}, []string{"/v0.9/cash-ins"}},
		{httpapi.Config{Templates: e.Templates}, []string{"/order-templates"}},
		{httpapi.Config{Till: e.Till}, []string{"/retail", "/deposits", "/v0.9/cash-locations", "/cash-locations", "/customers/{id}/headroom"}},
		{httpapi.Config{Transactions: e.Transactions}, []string{"/v0.9/transactions"}},
		{httpapi.Config{CardOrders: e.CardOrders}, []string{"/api/v1/order", "/card-payments"}},
		{httpapi.Config{Events: e.Core, Webhooks: e.config.Webhooks}, []string{"/events", "/webhooks"}},
		{httpapi.Config{BackOffice: e.Core}, []string{"/search", "/backlog", "/approvals", "/pauses", "/customers/{id}/eras"}},
		{httpapi.Config{BackOffice: e.Core, Ledger: e.Ledger}, []string{"/search", "/backlog", "/approvals", "/pauses", "/customers/{id}/eras", "/ledger"}},
		{httpapi.Config{Wallet: e.config.Wallet}, []string{"/wallet"}},
		{httpapi.Config{Settlements: e.Settlements}, []string{"/settlements", "/breaks"}},
	} {
		c.config.Authenticate = authenticate
		e.handler = flowtest.Must(httpapi.New(c.config))(t)
		want := map[string]bool{}
		for _, route := range httpapi.Routes() {
			mounted := slices.ContainsFunc(append(c.under, "/openapi.json"), func(path string) bool { return strings.HasPrefix(route.Pattern, path) })
			if mounted = mounted && !strings.HasPrefix(route.Pattern, "/backlog/{queue}/"); mounted { // those need a second service
				want[route.Pattern] = true
			}
			got := httptest.NewRecorder()
			e.handler.ServeHTTP(got, httptest.NewRequest(route.Method, route.Pattern, nil))
			flowtest.Equal(t, route.Pattern+" is served", got.Code != http.StatusNotFound, mounted)
		}
		served := flowtest.Must(openapi3.NewLoader().LoadFromData(e.get(nobody, "/openapi.json").raw))(t)
		flowtest.Equal(t, "described paths", slices.Sorted(maps.Keys(served.Paths.Map())), slices.Sorted(maps.Keys(want)))
	}
}

func TestTheWholeFileIsServed(t *testing.T) {
	served := flowtest.Must(openapi3.NewLoader().LoadFromData(newEnv(t).get(nobody, "/openapi.json").raw))(t)
	file := flowtest.Must(openapi3.NewLoader().LoadFromData(flowtest.Must(httpapi.Description())(t)))(t)
	flowtest.Equal(t, "description", flowtest.Must(served.MarshalJSON())(t), flowtest.Must(file.MarshalJSON())(t))
}

func TestAnyPrefix(t *testing.T) {
	e := newEnv(t)
	id, _ := aCashIn(e, e.Customer())
	want, api := e.get(backend, "/v0.9/cash-ins/"+id), e.handler
	for _, prefix := range []string{"/pay/v2", "/pay/v2/"} {
		mux := http.NewServeMux()
		mux.Handle("/pay/v2/", http.StripPrefix(prefix, api))
		request, got := httptest.NewRequest(http.MethodGet, "/pay/v2/v0.9/cash-ins/"+id, nil), httptest.NewRecorder()
		request.Header.Set("Authorization", backend)
		mux.ServeHTTP(got, request)
		flowtest.Equal(t, prefix, got.Body.String(), string(want.raw))
	}
}

func TestEveryRouteTakesATrailingSlash(t *testing.T) {
	e := newEnv(t)
	for _, route := range httpapi.Routes() {
		answer := func(path string) string {
			request, got := httptest.NewRequest(route.Method, path, strings.NewReader(`{"unknown": 1}`)), httptest.NewRecorder()
			request.Header.Set("Authorization", backend)
			e.handler.ServeHTTP(got, request)
			return fmt.Sprint(got.Code, got.Body)
		}
		flowtest.Equal(t, route.Pattern, answer(route.Pattern+"/"), answer(route.Pattern))
	}
}

func TestMissesAreProblems(t *testing.T) {
	e := newEnv(t)
	for _, path := range []string{"/", "/v0.9", "//deposits", "/events/../deposits", "/deposits/a/b"} {
		e.send(backend, "GET "+path, nil).refused(404, onramp.ErrNotFound)
	}
	got := e.send(backend, "PUT /order-templates/ot_1", nil).refused(405, "method_not_allowed")
	flowtest.Equal(t, "Allow", got.header.Get("Allow"), "GET, HEAD, PATCH, DELETE")
	flowtest.Equal(t, "Content-Type", got.header.Get("Content-Type"), "application/problem+json")
}

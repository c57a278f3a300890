package httpapi_test

import (
	"encoding/json"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// The key makes the service compare each form with the clean one, by value.
func TestUntidyInputIsTheSameAsClean(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	const line = "POST /v0.9/cash-ins"
	first := e.ok(201, backend, line, cashInBody(owner), "Idempotency-Key", "k")
	clean := string(flowtest.Must(json.MarshalIndent(cashInBody(owner), "", "\t"))(t))
	e.sloppy = true
	for name, body := range map[string]any{
		"BOM and CRLF":    "\uFEFF" + strings.ReplaceAll(clean, "\n", "\r\n") + "\r\n",
		"number":          with(cashInBody(owner), "source.indicatedAmount", 200),
		"more places":     with(cashInBody(owner), "source.indicatedAmount", " 200.000 "),
		"upper case":      with(with(cashInBody(owner), "destination.asset", " USDC"), "source.asset", "USD"),
		"nulls":           with(with(with(cashInBody(owner), "sponsorGas", nil), "destination.wallet.externalAccount", nil), "metadata.gone", nil),
		"customer":        with(with(cashInBody(owner), "customerId", nil), "customer", owner),
		"both of its ids": with(cashInBody(owner), "customer", owner),
	} {
		for _, contentType := range []string{"application/json; charset=UTF-8", "application/x-www-form-urlencoded", ""} {
			got := e.send(backend, line, body, "Idempotency-Key", "k", "Content-Type", contentType)
			flowtest.Equal(t, name, string(got.raw), string(first.raw))
		}
	}
	e.send(backend, line, with(cashInBody(owner), "sponsorGas", true), "Idempotency-Key", "k").refused(422, onramp.ErrIdempotencyKeyReused)
	typed := " " + strings.ReplaceAll(first.text("depositInstructions.code"), " ", "-")
	e.ok(200, greenDot, "POST /retail/greendot/deposit", payment("r", typed, "200")).has("status", "applied")
}

func TestCardTypes(t *testing.T) {
	e := newEnv(t)
	for body, virtual := range map[string]string{
		``: "false", `{"virtual": true}`: "true", `{"cardType": "VIRTUAL"}`: "true", `{"cardType": "virtual", "virtual": true}`: "true",
		`{"cardType": "PHYSICAL", "virtual": false}`: "false", `{"cardType": null, "virtual": null}`: "false",
	} {
		e.ok(201, customer(e.Customer()), "POST /api/v1/order/create", body).has("virtual", virtual)
	}
}

func TestBadInputIsNamedAndChangesNothing(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	cashIn := func(path string, value any) object { return with(cashInBody(owner), path, value) }
	const cashIns, templates, orders, locations = "POST /v0.9/cash-ins", "POST /order-templates", "POST /api/v1/order/create", "GET /cash-locations?"
	for _, c := range []struct {
		line  string
		body  any
		param string
	}{
		{cashIns, nil, "customerId"},
		{cashIns, cashIn("customer", "cst_other"), "customer"},
		{cashIns, cashIn("customerId", "cst_unknown"), "customerId"},
		{cashIns, cashIn("source", nil), "source.asset"},
		{cashIns, cashIn("source.indicatedAmount", 0), "source.indicatedAmount"},
		{cashIns, cashIn("source.indicatedAmount", ""), "source.indicatedAmount"},
		{cashIns, cashIn("source.amount", "200"), "source.amount"},
		{cashIns, cashIn("destination.wallet.Wallet", "wlt_1"), "destination.wallet.Wallet"},
		{cashIns, cashIn("developerFees", []any{object{"type": "percentage"}}), "developerFees[0].rate"},
		{cashIns, cashIn("developerFees", []any{object{"type": "fixed", "rate": "0"}}), "developerFees[0].amount"},
		{cashIns, cashIn("developerFees", []any{object{"type": "flat"}}), "developerFees[0].type"},
		{cashIns, cashIn("metadata.cart", 42), "metadata.cart"},
		{cashIns, cashIn("metadata.cart", "a\x00b"), "metadata.cart"},
		{templates, with(templateBody(owner), "source.amount", nil), "source.amount"},
		{templates, with(templateBody(owner), "provider", "nowhere"), "provider"},
		{templates + "/refresh", nil, "orderTemplateId"},
		{templates + "/refresh", object{"orderTemplateId": "a", "transactionSystemRef": "b"}, "transactionSystemRef"},
		{orders, nil, "customerId"},
		{orders, object{"customerId": owner, "virtual": false, "cardType": "VIRTUAL"}, "cardType"},
		{orders, object{"customerId": owner, "cardType": "METAL"}, "cardType"},
		{"POST /retail/greendot/deposit", object{"reference": "r", "code": "1"}, "amount"},
		{"POST /retail/greendot/authorize", with(payment("r", "1", "5"), "takenAt", "yesterday"), "takenAt"},
		{"POST /retail/nowhere/void", object{"reference": "r"}, "provider"},
		{"GET /deposits?limit=0", nil, "limit"},
		{"GET /deposits?limit=101", nil, "limit"},
		{"GET /deposits?cursor=x", nil, "cursor"},
		{"GET /deposits?status=paid", nil, "status"},
		{"GET /deposits?customer=", nil, "customer"},
		{"GET /deposits?custmer=" + owner, nil, "custmer"},
		{"GET /deposits?reference=r", nil, "provider"},
		{"GET /events?resource=x", nil, "resource"},
		{"GET /events?createdAfter=2026-01-01", nil, "createdAfter"},
		{locations + "latitude=1&longitude=1", nil, "provider"},
		{locations + "provider=greendot&longitude=1", nil, "latitude"},
		{locations + "provider=greendot&latitude=1&longitude=181", nil, "longitude"},
		{locations + "provider=greendot&latitude=1&longitude=1&limit=0", nil, "limit"},
		{locations + "provider=greendot&latitude=1&longitude=1&cursor=-1", nil, "cursor"},
	} {
		e.ok(400, backend, c.line, c.body).has("code", "invalid_argument", "param", c.param)
	}
	flowtest.Equal(t, "events", e.get(backend, "/events").column("event"), []string{})
}

func TestEveryRouteIsStrict(t *testing.T) {
	for route, row := range accessTable() {
		t.Run(route, func(t *testing.T) {
			e := newEnv(t)
			id, body := row.arrange(e, e.Customer())
			if !strings.HasPrefix(route, "GET") && route != "POST /settlements" { // whose body is a file
				e.ok(400, backend, lineOf(route, id), `{"typo": 1}`).has("param", "typo")
				e.ok(413, backend, lineOf(route, id), strings.Repeat(" ", 64<<10)+"{}")
			}
			if strings.Contains(route, "{id}") {
				odd := []string{"%00", "%FF", strings.Repeat("x", 5000)}
				if !strings.Contains(route, "/customers/") { // whose ids are the host's, and may be any text
					e.ok(404, backend, lineOf(route, "missing"), body)
					odd = append(odd, "a%2Fb")
				}
				for _, odd := range odd {
					if got := e.send(backend, lineOf(route, odd), body).has("param", "id"); got.status != 404 && got.status != 400 {
						t.Errorf("%.20s: got %s", odd, got)
					}
				}
			}
		})
	}
}

func TestPaging(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	var ids []string // made at 12:00, 12:01 and so on, newest first
	for range 21 {
		ids = append([]string{e.CashIn(owner, sandbox.GreenDot).ID}, ids...)
		e.Clock.Advance(time.Minute)
	}
	cursor := e.get(backend, "/v0.9/cash-ins").has("hasMore", "true").text("nextCursor")
	e.sloppy = true
	for query, want := range map[string][]string{
		"cursor=&status=":                           ids[:20],
		"cursor=" + cursor:                          ids[20:],
		"limit=2":                                   ids[:2],
		"createdAfter=2026-01-01T12:19:00Z":         ids[:2],
		"createdBefore=2026-01-01T14:01:00%2B02:00": ids[19:],
		"createdBefore=2026-01-01T14:01:00+02:00":   ids[19:],
		"createdBefore=0001-01-01T00:00:00Z":        {},
		"createdAfter=9999-12-31T23:59:59-23:00":    {},
		"status=expired":                            {},
	} {
		flowtest.Equal(t, query, e.get(backend, "/v0.9/cash-ins?"+query).column("id"), want)
	}
}

func TestLocationsComeNearestFirstInPages(t *testing.T) {
	e := newEnv(t)
	const newYork = "/v0.9/cash-locations?provider=GreenDot&latitude=40.7&longitude=-74"
	flowtest.Equal(t, "stores", e.get(backend, newYork).column("id"), []string{"loc_greendot_2", "loc_greendot_1"})
	first := e.get(backend, newYork+"&limit=1").has("data.0.id", "loc_greendot_2", "data.1", "", "hasMore", "true")
	e.get(backend, newYork+"&limit=1&cursor="+first.text("nextCursor")).has("data.0.id", "loc_greendot_1", "hasMore", "false")
	flowtest.Equal(t, "past the end", e.get(backend, newYork+"&cursor=9").column("id"), []string{})
}

// FuzzRequests sends any query and body to a route that would otherwise succeed.
// The reply has to be in openapi.json, and never a 5xx.
func FuzzRequests(f *testing.F) {
	const owner = "$owner"
	table := accessTable()
	f.Add("POST /v0.9/cash-ins", "", string(flowtest.Must(json.Marshal(cashInBody(owner)))(f)))
	f.Add("POST /order-templates", "", string(flowtest.Must(json.Marshal(templateBody(owner)))(f)))
	f.Add("PATCH /order-templates/{id}", "", `{"source": {"amount": 20}, "metadata": {"a": "b"}}`)
	f.Add("POST /retail/{provider}/deposit", "", `{"reference": "r", "code": "1-2", "amount": 5, "takenAt": "0000-01-01T00:00:00+23:00"}`)
	f.Add("POST /api/v1/order/create", "", `{"customer": "$owner", "embossedName": "Łąka", "shippingAddress": {"address1": "a", "city": "b", "country": "DE"}}`)
	f.Add("GET /deposits", "provider=greendot&reference=r&limit=5&createdAfter=2026-01-01T00:00:00Z", "")
	f.Add("GET /cash-locations", "provider=greendot&latitude=1e1&longitude=-0&cursor=1", "")
	f.Fuzz(func(t *testing.T, route, query, body string) {
		row, ok := table[route]
		if !ok || strings.ContainsFunc(query, func(r rune) bool { return r <= ' ' || r > '~' }) {
			t.Skip("not a request")
		}
		e := newEnv(t)
		e.sloppy = true
		id := e.Customer()
		body = strings.ReplaceAll(body, owner, id)
		if id, _ = row.arrange(e, id); strings.HasPrefix(id, "?") {
			id = "?" + query
		}
		if got := e.send(backend, lineOf(route, id), body); got.status >= 500 {
			t.Errorf("got %s: %s", got, e.log.String())
		}
	})
}

package httpapi_test

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// everything returns all that a caller can read about some resources, by every
// list, filter, history and search. A path that is refused gives its problem.
func (e *env) everything(caller string, ids ...string) map[string]string {
	paths := []string{
		"/v0.9/cash-ins", "/order-templates", "/deposits", "/api/v1/order", "/card-payments", "/v0.9/transactions",
		"/v0.9/transactions?status=processing.underReview", "/v0.9/transactions?status=processing.fundsPulled",
		"/events?limit=100", "/events?limit=1", "/events?actor=compliance-1", "/events?event=transaction.fiatToCrypto.underReview",
		"/webhooks", "/backlog", "/search?q=frozen", "/search?q=queue:frozen", "/search?q=reviews", "/search?q=compliance-1",
	}
	for _, queue := range e.get(backend, "/backlog").column("queue") {
		paths = append(paths, "/backlog/"+queue)
	}
	for _, id := range ids {
		paths = append(paths, "/search?q="+id, "/events?resource="+id)
		for _, folder := range []string{"/v0.9/cash-ins/", "/order-templates/", "/deposits/", "/v0.9/transactions/", "/card-payments/"} {
			paths = append(paths, folder+id)
		}
	}
	seen := map[string]string{}
	for _, path := range paths {
		seen[path] = string(e.send(caller, "GET "+path, nil).raw)
	}
	return seen
}

func TestComplianceLeavesNoTraceForSupportOrTheCustomer(t *testing.T) {
	for name, c := range map[string]struct {
		folder  string
		arrange arrangement
		actions []string
	}{
		"a late transaction": {"/v0.9/transactions/", aStuckTransaction, []string{"hold", "freeze", "unfreeze"}},
		"a card payment":     {"/card-payments/", anOwedPayment, []string{"freeze", "unfreeze"}},
		"unapplied cash":     {"/deposits/", lateCash, []string{"freeze", "unfreeze"}},
		"a refund":           {"/v0.9/transactions/", aFailedTransaction, []string{"freeze", "unfreeze"}},
	} {
		t.Run(name, func(t *testing.T) {
			e := newEnv(t)
			owner := e.Customer()
			id, _ := c.arrange(e, owner)
			e.Wait(2 * time.Hour)
			for _, action := range c.actions {
				e.Wait(time.Minute)
				before := map[string]map[string]string{}
				for _, who := range []string{support, customer(owner), operator} {
					before[who] = e.everything(who, id)
				}
				e.ok(200, compliance, "POST "+c.folder+id+"/"+action, object{"note": "case 12"})
				e.Wait(0)
				for _, who := range []string{support, customer(owner)} {
					flowtest.Equal(t, who+" after "+action, e.everything(who, id), before[who])
				}
				if e.everything(operator, id)[c.folder+id] == before[operator][c.folder+id] {
					t.Errorf("an operator does not see the %s", action)
				}
			}
		})
	}
}

func TestSupportSeesNoWordOfARejectedReview(t *testing.T) {
	e := newEnv(t)
	id, _ := aHeldTransaction(e, e.Customer())
	e.ok(200, compliance, "POST /v0.9/transactions/"+id+"/reject", object{"note": "case 12"})
	e.Wait(time.Minute)
	words := regexp.MustCompile(`(?i)review|frozen|case 12|compliance-1|"version"|attempts`)
	for path, text := range e.everything(support, id) {
		if word := words.FindString(text); word != "" {
			t.Errorf("%s shows %s: %s", path, word, text)
		}
	}
}

func TestSupportSeesNoCode(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	cashIn, template := e.CashIn(owner, sandbox.GreenDot), e.Template(owner, sandbox.CornerShop, "75.00")
	declined := e.Authorize(e.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "9000.00"))
	held := e.Authorize(e.Payment(sandbox.CornerShop, template.Barcode, "75.00"))
	ids := []string{cashIn.ID, template.ID, declined.ID, held.ID}
	for _, code := range []string{`"` + cashIn.Instructions.Code + `"`, `"` + template.Barcode + `"`} {
		for path, text := range e.everything(support, ids...) {
			if strings.Contains(text, code) || strings.Contains(text, strings.ReplaceAll(code, " ", "")) {
				t.Errorf("%s shows the code %s", path, code)
			}
		}
		flowtest.Equal(t, "an operator sees "+code, strings.Contains(e.everything(operator)["/events?limit=100"], code), true)
	}
	e.get(support, "/events?resource="+cashIn.ID).has("data.0.data.depositInstructions.code", "*** *** ***", "data.0.data.customerId", owner)
}

func TestEventsAreFilteredByNameAndActor(t *testing.T) {
	e := newEnv(t)
	id, _ := aTemplate(e, e.Customer())
	e.ok(200, "backend checkout", "PATCH /order-templates/"+id, object{"destination": usdc(), "metadata": object{"a": "b"}})
	for _, who := range []string{support, operator} {
		flowtest.Equal(t, "by actor", e.get(who, "/events?actor=checkout").column("event"), []string{"order_template.updated"})
		flowtest.Equal(t, "by name", e.get(who, "/events?event=order_template.created").column("resource"), []string{id})
	}
}

func TestOnlyThoseWhoCanActSeeATransactionsAttempts(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	flowtest.Equal(t, "outage", e.World.SetDown(t.Context(), sandbox.ProviderDeliverer, true), nil)
	id, _ := aStuckTransaction(e, owner)
	for who, want := range map[string]bool{operator: true, compliance: true, backend: true, support: false, customer(owner): false} {
		got := e.get(who, "/v0.9/transactions/"+id)
		for _, field := range []string{"attempts", "lastError", "nextAttemptAt", "frozen"} {
			flowtest.Equal(t, who+" sees "+field, got.at(field) != nil, want)
		}
	}
}

package httpapi_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func TestStrayCashIsAppliedToANamedResourceWithAnOverride(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	resource, _ := aCashIn(e, owner)
	stray := e.ok(200, greenDot, "POST /retail/greendot/deposit", payment("r", "0", "200.00")).has("code", "0", "frozen", "")
	path := "POST /deposits/" + stray.text("id")
	e.send(greenDot, "POST /retail/greendot/void", object{"reference": "r"}).refused(422, onramp.ErrInvalidTransition)
	e.send(operator, path+"/apply", object{"resource": resource}).refused(422, onramp.ErrOverrideRequired).has("param", "override")

	e.ok(200, compliance, path+"/freeze", nil)
	e.ok(200, greenDot, "POST /retail/greendot/deposit", payment("r", "0", "200.00")).has("frozen", "", "voidRefused", "true")
	for _, action := range []string{"/apply", "/return"} {
		e.send(operator, path+action, object{"override": true}).refused(422, onramp.ErrFrozen)
	}
	e.ok(200, compliance, path+"/unfreeze", nil)
	e.ok(200, operator, path+"/apply", object{"resource": resource, "override": true, "note": "receipt seen"}).has("status", "applied", "customerId", owner)
	e.get(operator, "/events?resource="+stray.text("id")).has("data.0.override", "true", "data.0.actor", "operator-1", "data.0.note", "receipt seen")
	flowtest.Equal(t, "by network", e.get(support, "/deposits?provider=greendot").column("id"), []string{stray.text("id")})
}

func TestACustomerCannotOverride(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	id, _ := aReadyOrder(e, owner)
	e.ok(400, customer(owner), "POST /api/v1/order/"+id+"/cancel", object{"override": true}).has("param", "override")
}

func TestCashReportedDuringAnOutageIsReceived(t *testing.T) {
	e := newEnv(t)
	code := e.CashIn(e.Customer(), sandbox.GreenDot).Instructions.Code
	flowtest.Equal(t, "outage", e.World.SetDown(t.Context(), sandbox.ProviderRateSource, true), nil)
	e.send(greenDot, "POST /retail/greendot/deposit", payment("r", code, "200.00")).refused(503, onramp.ErrUnavailable)
	e.get(operator, "/deposits?status=received").has("data.0.receivedAt", "2026-01-01T12:00:00Z")
}

func TestEveryWayToANewCodeMeetsPausesAndPolicies(t *testing.T) {
	decline := false
	e := newEnv(t, func(w *sandbox.Wiring) {
		w.Retail.Networks[1].StoreFee = flowtest.Dec("3.95")
		w.Retail.Policies = []retail.Policy{retail.PolicyFunc(func(context.Context, retail.Proposal) (retail.Decision, error) {
			return retail.Decision{Decline: decline, Reason: "hush"}, nil
		})}
	})
	owner := e.Customer()
	cashIn, template := e.CashIn(owner, sandbox.CornerShop), e.Template(owner, sandbox.CornerShop, "75.00")
	e.get(backend, "/order-templates/"+template.ID).has("storeFee", "3.95", "totalToBring", "78.95")
	e.get(backend, "/v0.9/cash-ins/"+cashIn.ID).has("totalToBring", "203.95")
	expect := func(status int, code onramp.ErrorCode, reason string) {
		for line, body := range map[string]any{
			"POST /v0.9/cash-ins": cashInBody(owner), "POST /v0.9/cash-ins/" + cashIn.ID + "/refresh": nil,
			"POST /order-templates": templateBody(owner), "POST /order-templates/refresh": object{"orderTemplateId": template.ID},
		} {
			flowtest.Equal(t, "the policy's reason is shown", strings.Contains(e.send(backend, line, body).refused(status, code).String(), "hush"), false)
		}
		e.ok(200, backend, "POST /retail/cornershop/authorize", payment(reason, template.Barcode, "75.00")).has("reason", reason)
	}
	pause := object{"target": "asset:usdc:polygon", "note": "custody is down"}
	e.ok(200, operator, "POST /pauses", pause)
	e.get(support, "/pauses").has("data.0.target", "asset:usdc:polygon", "data.0.actor", "operator-1")
	expect(409, onramp.ErrPaused, "paused")
	e.ok(200, operator, "POST /pauses/resume", pause).has("active", "false")
	decline = true
	expect(422, onramp.ErrDeclined, "declined")
	for who, want := range map[string]string{operator: "hush", support: ""} {
		e.get(who, "/events?event=deposit.declined").has("data.0.note", want)
	}
	e.send(backend, "PATCH /order-templates/"+template.ID, object{"source": object{"amount": 80}}).refused(422, onramp.ErrDeclined)
}

func TestHeadroom(t *testing.T) {
	e := newEnv(t)
	free := e.Customer()
	limited := e.Customer(func(c *sandbox.Customer) {
		c.Limits = []onramp.Limit{{Amount: flowtest.Dec("210"), Per: 24 * time.Hour}}
	})
	aStuckTransaction(e, limited)
	e.get(support, "/customers/"+free+"/headroom").has("amount", "")
	e.get(support, "/customers/"+free+"/headroom?provider=cornershop").has("amount", "1500.00")
	e.get(support, "/customers/"+limited+"/headroom?provider=cornershop").has("amount", "10.00")
	e.send(backend, "POST /v0.9/cash-ins", cashInBody(limited)).refused(422, onramp.ErrLimitExceeded)
	e.send(support, "GET /customers/cst_none/headroom", nil).refused(404, onramp.ErrNotFound)
}

func TestErasure(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	id, path := e.ok(201, backend, "POST /v0.9/cash-ins", cashInBody(owner)).text("id"), "/customers/"+owner
	e.send(compliance, "POST "+path+"/erase", nil).refused(422, onramp.ErrErasureRefused)
	e.get(compliance, path+"/erasure").has("obstacles.0.id", id)
	e.Wait(2 * time.Hour)
	e.ok(200, compliance, "POST "+path+"/erase", object{"complianceNotes": true})
	e.Wait(0)
	e.get(compliance, path+"/erasure").has("latest.complianceNotes", "true", "latest.finishedAt", "2026-01-01T14:00:00Z")
	e.get(support, "/v0.9/cash-ins/"+id).has("metadata.cart", "")
	e.get(support, "/events") // whose redacted data must still fit the contract
}

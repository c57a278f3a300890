package httpapi_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/barcode"
	"github.com/onramp/onramp/sandbox"
)

func TestCashIn(t *testing.T) {
	e := newEnv(t)
	created := e.ok(201, backend, "POST /v0.9/cash-ins", with(cashInBody(e.Customer()), "sponsorGas", true)).
		has("source.amountNet", "192.00", "sponsorGasCost", "0.00", "developerFees.0.wallet", "wlt_fees", "metadata.cart", "42")
	path := "/v0.9/cash-ins/" + created.text("id")
	code := e.ok(200, backend, "POST "+path+"/refresh", "{}").text("depositInstructions.code")

	message := with(with(payment("r1", code, "100.50"), "locationId", "loc_greendot_1"), "takenAt", "2026-01-01T14:00:00+02:00")
	e.ok(200, greenDot, "POST /retail/greendot/authorize", message).has("status", "authorized")
	e.send(backend, "POST "+path+"/refresh", nil).refused(409, onramp.ErrPaymentInProgress).has("retryable", "true")
	e.send(greenDot, "POST /retail/greendot/authorize", payment("r1", code, "20.00")).refused(422, onramp.ErrReferenceReused)
	deposit := e.ok(200, greenDot, "POST /retail/greendot/deposit", message).
		has("status", "applied", "locationId", "loc_greendot_1", "takenAt", "2026-01-01T12:00:00Z")
	e.Wait(0)
	e.send(greenDot, "POST /retail/greendot/void", object{"reference": "r1"}).refused(422, onramp.ErrInvalidTransition).has("retryable", "false")

	e.get(backend, path).has("status", "completed", "destination.amount", "95.48")
	e.get(backend, "/v0.9/transactions/"+deposit.text("transaction")).has("status", "completed")
	e.get(backend, "/deposits?provider=greendot&reference=r1&status=applied").has("data.0.id", deposit.text("id"))
	flowtest.Equal(t, "history", e.get(backend, "/events?resource="+created.text("id")).column("event"),
		[]string{"cash_in.completed", "cash_in.refreshed", "cash_in.created"})
	e.get(backend, "/events")
}

func TestTemplate(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	id := e.ok(201, backend, "POST /order-templates", with(templateBody(owner), "metadata", object{"a": "b"})).text("orderTemplateId")
	eth := object{"asset": "eth", "network": "ethereum", "wallet": object{"externalAccount": "cpBcAddr_1"}}
	e.ok(200, backend, "PATCH /order-templates/"+id, object{"source": object{"amount": 80}, "destination": eth, "metadata": nil}).
		has("status", "UPDATED", "source.amount", "80.00", "destination.asset", "eth", "metadata.a", "b")
	e.ok(200, backend, "PATCH /order-templates/"+id, object{"metadata": object{}}).has("metadata.a", "")
	e.ok(200, backend, "DELETE /order-templates/"+id, nil).has("deletedReason", "user")
	fresh := e.ok(201, backend, "POST /order-templates/refresh", object{"transactionSystemRef": id}).has("refreshedFromOrderTemplateId", id)
	e.ok(200, backend, "POST /retail/cornershop/deposit", payment("r", fresh.text("barcode"), "80")).has("status", "applied")
	flowtest.Equal(t, "deleted", e.get(backend, "/order-templates?status=DELETED").column("orderTemplateId"), []string{id})
	e.get(backend, "/events")

	sealed := e.Template(owner, sandbox.GreenDot, "50.00").ID
	e.send(backend, "PATCH /order-templates/"+sealed, object{"metadata": object{}}).refused(422, onramp.ErrTemplateSealed)
	e.send(backend, "POST /order-templates", with(templateBody(owner), "source.amount", "1.00")).refused(422, onramp.ErrFeesExceedAmount)
	e.send(backend, "POST /order-templates/refresh", object{"orderTemplateId": "ot_none"}).refused(404, onramp.ErrNotFound)
}

func TestCardOrder(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	me, address := customer(owner), object{"address1": "5 Sample Lane", "city": "Example City", "postalCode": "10000", "country": "de", "state": nil}
	id := e.ok(201, me, "POST /api/v1/order/create", object{"shippingAddress": address, "embossedName": "a name"}).
		has("customerId", owner, "shippingAddress.address1", "5 Sample Lane", "embossedName", "A NAME").text("id")
	path := "/api/v1/order/" + id
	e.ok(200, me, "PATCH "+path, object{"shippingAddress": with(address, "city", "Other City")}).has("shippingAddress.city", "Other City")
	e.send(me, "POST "+path+"/attach-coupon", object{"couponCode": "NONE"}).refused(422, onramp.ErrCouponInvalid)
	e.send(me, "PUT "+path+"/confirm-payment", nil).refused(422, onramp.ErrPaymentMissing)
	e.ok(200, me, "PUT "+path+"/attach-transaction", object{"transactionHash": "0x" + strings.Repeat("1", 64)})
	e.send(me, "PUT "+path+"/confirm-payment", nil).refused(409, onramp.ErrPaymentPending)

	hash := flowtest.Must(e.World.Pay(t.Context(), flowtest.Must(e.CardOrders.Get(t.Context(), id))(t)))(t)
	e.ok(200, me, "PUT "+path+"/attach-transaction", object{"transactionHash": strings.ToUpper(hash)}).has("transactionHash", hash)
	e.ok(200, me, "PUT "+path+"/confirm-payment", nil).has("status", "READY")

	e.Edit(owner, func(c *sandbox.Customer) { c.RiskScore = onramp.RiskRed })
	e.send(backend, "POST "+path+"/card", pin()).refused(422, onramp.ErrRequirementsUnmet).has("unmet", "[risk_score]")
	if told := e.send(me, "POST "+path+"/card", pin()).has("unmet", "[kyc]"); strings.Contains(string(told.raw), "risk") {
		t.Errorf("a customer was told %s", told)
	}

	e.Edit(owner, func(c *sandbox.Customer) { c.RiskScore, c.Issuing = onramp.RiskGreen, sandbox.TimeOut })
	e.send(me, "POST "+path+"/card", pin()).refused(503, onramp.ErrUnavailable)
	e.send(me, "POST "+path+"/card", pin()).refused(409, onramp.ErrInProgress)
	e.Wait(time.Hour)
	e.ok(200, me, "POST "+path+"/activate-card", object{"note": "arrived"}).has("card.active", "true")
	e.get(backend, "/events?resource="+id).has("data.0.actor", owner, "data.0.note", "arrived")
}

func TestACustomerSeesNoReview(t *testing.T) {
	e := newEnv(t)
	owner := e.Customer()
	id, _ := aHeldTransaction(e, owner)
	path := "/v0.9/transactions/" + id
	e.get(backend, "/v0.9/transactions?status=processing.underReview").has("data.0.id", id)
	e.get(customer(owner), path).has("subStatus", "processing.fundsPulled")
	e.get(customer(owner), "/v0.9/transactions?status=processing.fundsPulled").has("data.0.subStatus", "processing.fundsPulled")
	flowtest.Equal(t, "a search for reviews, beside one for nonsense",
		string(e.send(customer(owner), "GET /v0.9/transactions?status=processing.underReview", nil).raw),
		string(e.send(customer(owner), "GET /v0.9/transactions?status=processing.nonsense", nil).raw))

	e.ok(200, backend, "POST "+path+"/reject", object{"note": "listed"}).has("error.code", "review_rejected")
	e.get(backend, "/events?resource="+id).has("data.0.actor", "operator-7", "data.0.note", "listed")
	e.get(customer(owner), path).has("error.code", "not_delivered")
	e.get(customer(owner), "/v0.9/transactions?status=failed").has("data.0.error.code", "not_delivered")
}

func TestAKeyReplaysTheFirstReply(t *testing.T) {
	for route, row := range accessTable() {
		if row.success != 201 && !strings.HasSuffix(route, "/refresh") || route == "POST /settlements" { // a file is its own key
			continue
		}
		t.Run(route, func(t *testing.T) {
			e := newEnv(t)
			id, body := row.arrange(e, e.Customer())
			send := func(key string) string {
				return string(e.ok(row.success, backend, lineOf(route, id), body, "Idempotency-Key", key).raw)
			}
			first := send(`a"b`)
			e.Wait(time.Minute)
			if send("another") == first {
				t.Error("another key got the first reply")
			}
			flowtest.Equal(t, "replay", send(`a"b`), first)
			flowtest.Equal(t, "quoted replay", send(`"a\"b"`), first)
			for _, bad := range [][]string{{""}, {`""`}, {strings.Repeat("k", 256)}, {"a", "Idempotency-Key", "b"}} {
				e.ok(400, backend, lineOf(route, id), body, append([]string{"Idempotency-Key"}, bad...)...).has("param", "idempotencyKey")
			}
		})
	}
}

func TestBarcodesShowTheResourcesCode(t *testing.T) {
	e := newEnv(t)
	cashIn, template := e.CashIn(e.Customer(), sandbox.GreenDot), e.Template(e.Customer(), sandbox.GreenDot, "50.00")
	for path, code := range map[string]string{"/v0.9/cash-ins/" + cashIn.ID: cashIn.Instructions.Code, "/order-templates/" + template.ID: template.Barcode} {
		flowtest.Equal(t, "PNG", e.get(backend, path+"/barcode.png").raw, flowtest.Must(barcode.PNG(code, barcode.Options{}))(t))
		svg := e.get(backend, path+"/barcode.svg")
		flowtest.Equal(t, "SVG", svg.raw, flowtest.Must(barcode.SVG(code, barcode.Options{}))(t))
		flowtest.Equal(t, "caching", svg.header.Get("Cache-Control"), "no-store")
	}
}

func TestRedeliver(t *testing.T) {
	e := newEnv(t)
	id, _ := anEvent(e, e.Customer())
	e.Wait(0)
	e.ok(200, backend, "POST /events/"+id+"/redeliver", object{"subscriber": "counter"}).has("id", id)
	e.Wait(0)
	flowtest.Equal(t, "deliveries", e.delivered.Load(), 2)
	e.ok(400, backend, "POST /events/"+id+"/redeliver", object{"subscriber": "unknown"}).has("param", "subscriber")
}

func TestAnOutageIsLoggedButNotRevealed(t *testing.T) {
	e := newEnv(t)
	if err := e.World.SetDown(t.Context(), sandbox.ProviderCustomers, true); err != nil {
		t.Fatal(err)
	}
	got := e.send(customer("cst_1"), "POST /api/v1/order/create", nil).refused(503, onramp.ErrUnavailable).has("retryable", "true")
	if cause := "Customers is down"; strings.Contains(string(got.raw), cause) || !strings.Contains(e.log.String(), cause) {
		t.Errorf("want the cause only in the log; reply %s, log %q", got, e.log.String())
	}
}

type oneCode struct{}

func (oneCode) IssueCode(context.Context, retail.CodeRequest) (string, error) { return "111 111", nil }

func TestAFullCodeSpaceIsA503(t *testing.T) {
	e := newEnv(t, func(w *sandbox.Wiring) {
		w.Retail.Networks[0].Codes, w.Retail.Networks[0].Quarantine = oneCode{}, time.Hour
	})
	body := cashInBody(e.Customer())
	e.ok(201, backend, "POST /v0.9/cash-ins", body)
	e.send(backend, "POST /v0.9/cash-ins", body).refused(503, onramp.ErrCodeSpaceFull).has("retryable", "true")
}

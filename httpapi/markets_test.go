package httpapi_test

import (
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
)

func TestYenHaveNoDecimalsAnywhere(t *testing.T) {
	e := newEnv(t)
	body := with(with(templateBody(e.Customer()), "provider", sandbox.Konbini), "source", object{"asset": "jpy", "amount": 10000})
	body["developerFees"] = []any{
		object{"type": "percentage", "rate": "0.01", "min": 150, "max": "400"},
		object{"type": "fixed", "amount": "30", "from": "1000", "below": "10000", "currency": "jpy"},
	}
	created := e.ok(201, backend, "POST /order-templates", body).
		has("source.amount", "10000", "source.feesDeducted.developer", "150", "developerFees.0.min", "150", "developerFees.1.below", "10000")
	e.send(backend, "POST /retail/konbini/deposit", payment("r0", created.text("barcode"), "10000.5")).refused(400, onramp.ErrInvalidArgument)
	deposit := e.ok(200, backend, "POST /retail/konbini/deposit", payment("r1", created.text("barcode"), "10000.00")).
		has("status", "applied", "currency", "jpy", "amount", "10000")
	e.Wait(0)
	e.get(backend, "/v0.9/transactions/"+deposit.text("transaction")).has(
		"source.asset", "jpy", "source.amountNet", "9550", "source.feesDeducted.gas", "0", "rates.pair", "jpy/usdc", "destination.amountNet", "62.075")
	e.Wait(time.Hour)
	e.get(backend, "/ledger/balances?account=retail_network:konbini").has("data.0.asset", "jpy", "data.0.balance", "10000")
}

func TestAFeeThatCouldBeMisreadIsRefused(t *testing.T) {
	e := newEnv(t)
	for field, value := range (object{"max": "0", "below": 0, "min": "-1", "currency": "mxn", "wallet": "not a wallet!!"}) {
		body := with(cashInBody(e.Customer()), "developerFees", []any{object{"type": "fixed", "amount": "1.00", field: value}})
		e.send(backend, "POST /v0.9/cash-ins", body).refused(400, onramp.ErrInvalidArgument).has("param", "developerFees[0]."+field)
	}
}

func TestWhoDeletesATemplateDecidesItsReason(t *testing.T) {
	e := newEnv(t)
	for _, test := range []struct {
		caller string
		body   any
		want   string
	}{{backend, nil, "user"}, {backend, object{"note": "scam"}, "operator"}, {operator, nil, "operator"}} {
		id := e.ok(201, backend, "POST /order-templates", templateBody(e.Customer())).text("orderTemplateId")
		e.ok(200, test.caller, "DELETE /order-templates/"+id, test.body).has("deletedReason", test.want)
	}
}

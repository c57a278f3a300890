package httpapi_test

import (
	"time"

	"github.com/onramp/onramp/sandbox"
)

func tillAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /v0.9/cash-locations":          {anyCustomer, 200, nearAPoint},
		"GET /cash-locations":               {anyCustomer, 200, nearAPoint},
		"POST /retail/{provider}/authorize": {ownNetwork, 200, aPayment},
		"POST /retail/{provider}/deposit":   {ownNetwork, 200, aPayment},
		"POST /retail/{provider}/void":      {ownNetwork, 200, sending(nothing, `{"reference": "r"}`)},
		"GET /deposits":                     {ownName, 200, byCustomer},
		"GET /deposits/{id}":                {ownResource, 200, lateCash},
		"GET /deposits/{id}/preview":        {operatorOnly, 200, lateCash},
		"POST /deposits/{id}/return":        {operatorOnly, 200, lateCash},
		"POST /deposits/{id}/apply":         {operatorOnly, 200, lateCash},
		"POST /deposits/{id}/resolve-void":  {operatorOnly, 200, voidedPurchase},
		"POST /deposits/{id}/freeze":        {complianceOnly, 200, lateCash},
		"POST /deposits/{id}/unfreeze":      {complianceOnly, 200, frozen("/deposits/", lateCash)},
		"GET /customers/{id}/headroom":      {allStaff, 200, theCustomer},
	}
}

func voidedPurchase(e *env, owner string) (string, any) {
	payment := e.Payment(sandbox.GreenDot, e.CashIn(owner, sandbox.GreenDot).Instructions.Code, "200.00")
	deposit := e.Deposit(payment)
	e.Wait(time.Minute)
	e.ok(422, backend, "POST /retail/greendot/void", object{"reference": payment.Reference})
	return deposit.ID, nil
}

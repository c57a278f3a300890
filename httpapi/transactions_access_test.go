package httpapi_test

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func transactionAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /v0.9/transactions":                       {ownName, 200, byCustomer},
		"GET /v0.9/transactions/{id}":                  {ownResource, 200, aHeldTransaction},
		"POST /v0.9/transactions/{id}/approve":         {complianceOnly, 200, aHeldTransaction},
		"POST /v0.9/transactions/{id}/reject":          {complianceOnly, 200, aHeldTransaction},
		"POST /v0.9/transactions/{id}/complete-refund": {operatorOnly, 200, aFailedTransaction},
		"POST /v0.9/transactions/{id}/hold":            {complianceOnly, 200, aStuckTransaction},
		"POST /v0.9/transactions/{id}/retry":           {operatorOnly, 200, aStuckTransaction},
		"POST /v0.9/transactions/{id}/freeze":          {complianceOnly, 200, aHeldTransaction},
		"POST /v0.9/transactions/{id}/unfreeze":        {complianceOnly, 200, frozen("/v0.9/transactions/", aHeldTransaction)},

		"POST /v0.9/transactions/{id}/reassign":              {operatorOnly, 200, aStrandedTransaction},
		"POST /v0.9/transactions/{id}/resolve-contradiction": {operatorOnly, 200, aContradictedTransaction},
	}
}

// formerDeliverer is a process whose deliverer the API's process lacks.
func formerDeliverer(w *sandbox.Wiring) { w.Transactions.DelivererName = "former" }

func aStrandedTransaction(e *env, owner string) (string, any) {
	e.Edit(owner, func(c *sandbox.Customer) { c.Delivery = sandbox.StayPending })
	id := e.Deposit(e.Payment(sandbox.GreenDot, e.CashIn(owner, sandbox.GreenDot).Instructions.Code, "200")).TransactionID
	e.Instance(formerDeliverer).Wait(0)
	return id, object{"override": true}
}

func aContradictedTransaction(e *env, owner string) (string, any) {
	id, _ := aFailedTransaction(e, owner)
	path := "/v0.9/transactions/" + id
	flowtest.Must(0, e.World.DeliverAnyway(e.T.Context(), owner, e.get(backend, path).text("deliveryKey")))(e.T)
	e.send(operator, "POST "+path+"/complete-refund", nil).refused(422, onramp.ErrAlreadyDelivered)
	return id, object{"refundPaid": true}
}

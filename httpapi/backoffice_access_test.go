package httpapi_test

import (
	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
)

func backOfficeAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /search":                     {allStaff, 200, func(_ *env, owner string) (string, any) { return "?q=" + owner, nil }},
		"GET /backlog":                    {allStaff, 200, nothing},
		"GET /backlog/{queue}":            {allStaff, 200, nothing},
		"GET /approvals/{id}":             {allStaff, 200, anApproval},
		"POST /approvals/{id}/decline":    {operatorOnly, 200, anApproval},
		"POST /backlog/{queue}/retry":     {operatorOnly, 200, nothing},
		"POST /backlog/{queue}/redeliver": {operatorOnly, 200, nothing},
		"GET /pauses":                     {allStaff, 200, nothing},
		"POST /pauses":                    {operatorOnly, 200, sending(nothing, `{"target": "deliveries"}`)},
		"POST /pauses/resume":             {operatorOnly, 200, sending(nothing, `{"target": "deliveries"}`)},
		"GET /customers/{id}/erasure":     {complianceOnly, 200, theCustomer},
		"POST /customers/{id}/erase":      {complianceOnly, 200, theCustomer},
	}
}

// anApproval asks for the return of a sum that takes two people.
func anApproval(e *env, _ string) (string, any) {
	deposit := e.Deposit(e.Payment(sandbox.GreenDot, "0", "20000.00"))
	e.send(operator, "POST /deposits/"+deposit.ID+"/return", nil).refused(422, onramp.ErrApprovalRequired)
	return e.get(backend, "/events?event=approval.requested").text("data.0.resource"), nil
}

package httpapi_test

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
	}
}

package httpapi_test

func tillAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /v0.9/cash-locations":          {anyCustomer, 200, nearAPoint},
		"GET /cash-locations":               {anyCustomer, 200, nearAPoint},
		"POST /retail/{provider}/authorize": {ownNetwork, 200, aPayment},
		"POST /retail/{provider}/deposit":   {ownNetwork, 200, aPayment},
		"POST /retail/{provider}/void":      {ownNetwork, 200, sending(nothing, `{"reference": "r"}`)},
		"GET /deposits":                     {ownName, 200, byCustomer},
		"GET /deposits/{id}":                {ownResource, 200, lateCash},
		"POST /deposits/{id}/return":        {operatorOnly, 200, lateCash},
		"POST /deposits/{id}/apply":         {operatorOnly, 200, lateCash},
		"POST /deposits/{id}/freeze":        {complianceOnly, 200, lateCash},
		"POST /deposits/{id}/unfreeze":      {complianceOnly, 200, frozen("/deposits/", lateCash)},
		"GET /customers/{id}/headroom":      {allStaff, 200, theCustomer},
	}
}

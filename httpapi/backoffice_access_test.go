package httpapi_test

func backOfficeAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /search":                 {allStaff, 200, func(_ *env, owner string) (string, any) { return "?q=" + owner, nil }},
		"GET /backlog":                {allStaff, 200, nothing},
		"GET /backlog/{queue}":        {allStaff, 200, nothing},
		"GET /pauses":                 {allStaff, 200, nothing},
		"POST /pauses":                {operatorOnly, 200, sending(nothing, `{"target": "deliveries"}`)},
		"POST /pauses/resume":         {operatorOnly, 200, sending(nothing, `{"target": "deliveries"}`)},
		"GET /customers/{id}/erasure": {complianceOnly, 200, theCustomer},
		"POST /customers/{id}/erase":  {complianceOnly, 200, theCustomer},
	}
}

package httpapi_test

func cashInAccess() map[string]accessCase {
	return map[string]accessCase{
		"POST /v0.9/cash-ins":                 {backendOnly, 201, func(_ *env, owner string) (string, any) { return "", cashInBody(owner) }},
		"GET /v0.9/cash-ins":                  {ownName, 200, byCustomer},
		"GET /v0.9/cash-ins/{id}":             {ownResource, 200, aCashIn},
		"GET /v0.9/cash-ins/{id}/barcode.png": {ownCode, 200, aCashIn},
		"GET /v0.9/cash-ins/{id}/barcode.svg": {ownCode, 200, aCashIn},
		"POST /v0.9/cash-ins/{id}/refresh":    {backendOnly, 200, aCashIn},
		"POST /v0.9/cash-ins/{id}/cancel":     {operatorOnly, 200, aCashIn},
	}
}

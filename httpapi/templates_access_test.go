package httpapi_test

func templateAccess() map[string]accessCase {
	return map[string]accessCase{
		"POST /order-templates":                 {backendOnly, 201, func(_ *env, owner string) (string, any) { return "", templateBody(owner) }},
		"POST /order-templates/refresh":         {backendOnly, 201, aTemplateInTheBody},
		"GET /order-templates":                  {ownName, 200, byCustomer},
		"GET /order-templates/{id}":             {ownResource, 200, aTemplate},
		"GET /order-templates/{id}/barcode.png": {ownCode, 200, aTemplate},
		"GET /order-templates/{id}/barcode.svg": {ownCode, 200, aTemplate},
		"PATCH /order-templates/{id}":           {backendOnly, 200, sending(aTemplate, `{"metadata": {}}`)},
		"DELETE /order-templates/{id}":          {operatorOnly, 200, aTemplate},
	}
}

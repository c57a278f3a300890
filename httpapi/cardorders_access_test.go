package httpapi_test

func cardOrderAccess() map[string]accessCase {
	return map[string]accessCase{
		"POST /api/v1/order/create":                   {ownNewOrder, 201, func(_ *env, owner string) (string, any) { return "", object{"customerId": owner} }},
		"GET /api/v1/order":                           {ownName, 200, byCustomer},
		"GET /api/v1/order/{id}":                      {ownResource, 200, aFreeOrder},
		"PATCH /api/v1/order/{id}":                    {ownOrder, 200, sending(aFreeOrder, `{"embossedName": "A NAME"}`)},
		"POST /api/v1/order/{id}/attach-coupon":       {ownOrder, 200, sending(aFreeOrder, `{"couponCode": "OTHER"}`)},
		"PUT /api/v1/order/{id}/attach-transaction":   {ownOrder, 200, aHashToAttach},
		"PUT /api/v1/order/{id}/confirm-payment":      {ownOrder, 200, aFreeOrder},
		"PUT /api/v1/order/{id}/confirm-requirements": {ownOrder, 200, anOrderToConfirm},
		"POST /api/v1/order/{id}/card":                {ownOrder, 200, sending(aReadyOrder, pin())},
		"POST /api/v1/order/{id}/activate-card":       {ownOrder, 200, anInactiveCard},
		"POST /api/v1/order/{id}/cancel":              {ownOrderOrOperator, 200, aFreeOrder},
		"POST /api/v1/order/{id}/refund":              {operatorOnly, 200, aReadyOrder},
	}
}

package httpapi_test

func eventAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /events":                 {allStaff, 200, nothing},
		"POST /events/{id}/redeliver": {operatorOnly, 200, anEvent},
		"GET /webhooks":               {notSupport, 200, aDeliveredEvent},
	}
}

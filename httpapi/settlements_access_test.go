package httpapi_test

func settlementAccess() map[string]accessCase {
	return map[string]accessCase{
		"POST /settlements":           {operatorOnly, 201, aFile},
		"GET /settlements":            {allStaff, 200, nothing},
		"GET /settlements/{id}":       {allStaff, 200, aSettlement},
		"POST /settlements/{id}/paid": {operatorOnly, 200, sending(aSettlement, `{"amount": "75.00"}`)},
		"GET /breaks":                 {allStaff, 200, nothing},
		"GET /breaks/{id}":            {allStaff, 200, aBreak},
		"POST /breaks/{id}/resolve":   {operatorOnly, 200, aBreak},
	}
}

package httpapi_test

func settlementAccess() map[string]accessCase {
	return map[string]accessCase{
		"POST /settlements":                      {operatorOnly, 201, aFile},
		"GET /settlements":                       {allStaff, 200, nothing},
		"GET /settlements/{id}":                  {allStaff, 200, aSettlement},
		"POST /settlements/{id}/paid":            {operatorOnly, 200, sending(aSettlement, `{"amount": "75.00"}`)},
		"POST /settlements/{id}/correct-payment": {operatorOnly, 200, sending(aPaidSettlement, `{"amount": "70.00"}`)},
		"POST /settlements/{id}/withdraw":        {operatorOnly, 200, aSettlement},
		"GET /breaks/{id}/entry":                 {notSupport, 200, aBreak},
		"POST /breaks/resolve":                   {operatorOnly, 200, someBreaks},
		"GET /breaks":                            {allStaff, 200, nothing},
		"GET /breaks/{id}":                       {allStaff, 200, aBreak},
		"POST /breaks/{id}/resolve":              {operatorOnly, 200, aBreak},
	}
}

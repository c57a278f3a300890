package httpapi_test

func ledgerAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /ledger":               {notSupport, 200, nothing},
		"GET /ledger/balances":      {notSupport, 200, afterAPurchase("")},
		"GET /ledger/trial-balance": {notSupport, 200, afterAPurchase("")},
		"GET /ledger/income":        {notSupport, 200, afterAPurchase("")},
		"GET /ledger/owed":          {notSupport, 200, afterAPurchase("")},
		"GET /ledger/postings":      {notSupport, 200, afterAPurchase("")},
		"GET /ledger/statement":     {notSupport, 200, afterAPurchase("?account=retail_network:greendot")},
		"GET /ledger/export":        {notSupport, 200, afterAPurchase("?format=hledger")},
		"GET /ledger/verify":        {notSupport, 200, afterAPurchase("")},
		"POST /ledger/entries":      {operatorOnly, 201, sending(nothing, funding())},
		"POST /ledger/catch-up":     {operatorOnly, 200, nothing},
	}
}

package httpapi_test

func walletAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /wallet":          {allStaff, 200, nothing},
		"GET /wallets":         {allStaff, 200, nothing},
		"POST /wallet/resume":  {operatorOnly, 200, aWalletToResume},
		"POST /wallet/dismiss": {operatorOnly, 200, aHaltedWallet},
	}
}

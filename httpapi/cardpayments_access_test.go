package httpapi_test

import "strings"

func cardPaymentAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /card-payments":                {ownName, 200, byCustomer},
		"GET /card-payments/{id}":           {ownResource, 200, anOwedPayment},
		"POST /card-payments/{id}/return":   {operatorOnly, 200, sending(anOwedPayment, object{"refundTransactionHash": "0x" + strings.Repeat("ab", 32)})},
		"POST /card-payments/{id}/apply":    {operatorOnly, 200, aPaymentToApply},
		"POST /card-payments/{id}/freeze":   {complianceOnly, 200, anOwedPayment},
		"POST /card-payments/{id}/unfreeze": {complianceOnly, 200, frozen("/card-payments/", anOwedPayment)},
	}
}

package httpapi_test

import (
	"strings"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func cardPaymentAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /card-payments":                     {ownName, 200, byCustomer},
		"GET /card-payments/{id}":                {ownResource, 200, anOwedPayment},
		"POST /card-payments/{id}/return":        {operatorOnly, 200, sending(anOwedPayment, object{"refundTransactionHash": "0x" + strings.Repeat("ab", 32)})},
		"POST /card-payments/{id}/record-refund": {operatorOnly, 200, sending(anUnsentReturn, object{"refundTransactionHash": "0x" + strings.Repeat("ab", 32)})},
		"POST /card-payments/{id}/apply":         {operatorOnly, 200, aPaymentToApply},
		"POST /card-payments/{id}/freeze":        {complianceOnly, 200, anOwedPayment},
		"POST /card-payments/{id}/unfreeze":      {complianceOnly, 200, frozen("/card-payments/", anOwedPayment)},
	}
}

func anUnsentReturn(e *env, owner string) (string, any) {
	id, _ := anOwedPayment(e, owner)
	flowtest.Must(e.CardOrders.ReturnPayment(e.T.Context(), id, cardorder.ReturnPaymentParams{Audit: flowtest.Operator()}))(e.T)
	return id, nil
}

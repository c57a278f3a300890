package cardorder_test

import (
	"encoding/json"
	"fmt"
	"testing"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

func (s shop) marshalsAs(o order, want string) {
	s.T.Helper()
	data := flowtest.Must(json.Marshal(o))(s.T)
	var gotFields, wantFields map[string]any
	var back order
	s.ok(json.Unmarshal(data, &gotFields))
	s.ok(json.Unmarshal([]byte(want), &wantFields))
	s.ok(json.Unmarshal(data, &back))
	flowtest.Equal(s.T, "JSON", gotFields, wantFields)
	flowtest.Equal(s.T, "round trip", back, o)
}

func TestJSON(t *testing.T) {
	each(t, func(s shop) {
		bare := s.do(s.create(params{CustomerID: s.Customer(func(c *person) { c.Name = "名前" }), Virtual: true}))
		s.marshalsAs(bare, fmt.Sprintf(`{
			"id": %q, "status": "PENDINGTRANSACTION", "customerId": %q, "virtual": true,
			"currency": "eur", "totalAmount": "30.23", "totalDiscount": "0.00", "amountPaid": null, "refundDue": null,
			"totalAmountEUR": "30.23", "totalDiscountEUR": "0.00", "amountPaidEUR": null, "refundDueEUR": null,
			"payment": {"chainId": 100, "asset": "eure", "decimals": 18, "token": %q, "recipient": %q, "amountDue": "30.23"},
			"couponCode": null, "transactionHash": null, "embossedName": null, "shippingAddress": null, "card": null,
			"createdAt": "2026-01-01T12:00:00Z"}`, bare.ID, bare.CustomerID, eure, recipient))

		s.offer("SOME", cardorder.Coupon{Amount: flowtest.Dec("0.23")})
		full := s.do(s.card(s.ReadyOrder(params{CustomerID: s.Customer(), CouponCode: "some"}), pin()))
		s.marshalsAs(full, fmt.Sprintf(`{
			"id": %q, "status": "CARDCREATED", "customerId": %q, "virtual": false,
			"currency": "eur", "totalAmount": "30.23", "totalDiscount": "0.23", "amountPaid": "30.00", "refundDue": null,
			"totalAmountEUR": "30.23", "totalDiscountEUR": "0.23", "amountPaidEUR": "30.00", "refundDueEUR": null,
			"payment": {"chainId": 100, "asset": "eure", "decimals": 18, "token": %q, "recipient": %q, "amountDue": "30.00"},
			"couponCode": "SOME", "transactionHash": %q, "embossedName": "SANDBOX CUSTOMER",
			"shippingAddress": {"address1": "1 Example Street", "address2": null, "city": "Example City",
				"postalCode": "10000", "state": null, "country": "DE"},
			"card": {"id": %q, "active": false}, "createdAt": "2026-01-01T12:00:00Z"}`,
			full.ID, full.CustomerID, eure, recipient, full.TransactionHash, full.Card.ID))
	})
}

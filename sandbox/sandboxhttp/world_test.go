package sandboxhttp

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

type paidOrder struct{ path, hash string }

func (in instance) paidOrder(final bool) paidOrder {
	order := in.as(in.call(201, "POST /sandbox/customers", `{"wallets": ["`+sandbox.Payer+`"]}`).text("token"), 201, "POST /api/v1/order/create", "")
	due := order["payment"].(map[string]any)
	hash := in.call(201, "POST /sandbox/chain/transactions", fmt.Sprintf(`{"final": %t, "transfers": [{"token": %q, "from": %q, "to": %q, "amount": %q}]}`,
		final, due["token"], sandbox.Payer, due["recipient"], due["amountDue"])).text("hash")
	path := "/api/v1/order/" + order.text("id")
	in.call(200, "PUT "+path+"/attach-transaction", `{"transactionHash": "`+hash+`"}`)
	return paidOrder{path, hash}
}

func TestAPaymentBecomesFinal(t *testing.T) {
	in := start(t)
	order := in.paidOrder(false)
	in.call(409, "PUT "+order.path+"/confirm-payment", "")
	in.call(200, "PATCH /sandbox/chain/transactions/"+strings.ToUpper(order.hash), `{"final": true}`)
	flowtest.Equal(t, "status", in.call(200, "PUT "+order.path+"/confirm-payment", "").text("status"), "READY")
}

func TestAPatchChangesOnlyWhatItNames(t *testing.T) {
	in := start(t)
	want := in.call(201, "POST /sandbox/customers", `{"country": "fr", "delivery": "revert", "wallets": ["`+sandbox.Payer+`"]}`)
	flowtest.Equal(t, "default address", fields(want["address"].(map[string]any)).text("country"), "FR")
	for _, c := range []struct {
		body    string
		changes fields
	}{
		{`{"country": "US", "name": null}`, fields{"country": "US"}},
		{`{"address": null, "wallets": [], "name": ""}`, fields{"address": nil, "wallets": []any{}, "name": ""}},
		{`{"delivery": "pending", "initiation": "reject", "issuer": "timeout"}`, fields{"delivery": "pending", "initiation": "reject", "issuer": "timeout"}},
		{`{"kyc": "pending", "riskScore": "Red", "referralCouponCode": "X"}`, fields{"kyc": "pending", "riskScore": "Red", "referralCouponCode": "X"}},
		{`{"limits": [{"amount": 300, "per": "24h"}]}`, fields{"limits": []any{map[string]any{"amount": "300.00", "per": "24h"}}}},
		{`{"review": true, "phoneVerified": false, "sourceOfFunds": false}`, fields{"review": true, "phoneVerified": false, "sourceOfFunds": false}},
	} {
		maps.Copy(want, c.changes)
		flowtest.Equal(t, c.body, in.call(200, "PATCH /sandbox/customers/"+want.text("id"), c.body), want)
	}
	flowtest.Equal(t, "no address", in.call(201, "POST /sandbox/customers", `{"address": null}`)["address"], nil)
}

func TestACouponHasItsCap(t *testing.T) {
	in := start(t)
	in.call(201, "POST /sandbox/coupons", `{"code": "half", "rate": 0.5, "maxUses": 1}`)
	order := func(status int) fields {
		return in.as(in.call(201, "POST /sandbox/customers", "").text("token"), status, "POST /api/v1/order/create", `{"couponCode": "HALF"}`)
	}
	flowtest.Equal(t, "discount", order(201).text("totalDiscountEUR"), "15.12")
	flowtest.Equal(t, "second use", order(422).text("code"), "coupon_invalid")
}

func TestStaffSignInWithTheirRole(t *testing.T) {
	in := start(t)
	for role, status := range map[string]int{"support": 403, "Operator": 404, "compliance": 403} {
		token := in.call(201, "POST /sandbox/staff", `{"name": " staff.1 ", "role": "`+role+`"}`).text("token")
		flowtest.Equal(t, "name", in.server.Caller(token).ID, "staff.1")
		in.as(token, status, "POST /deposits/dep_none/return", "")
	}
}

func TestAProviderGoesDownAndComesBack(t *testing.T) {
	in := start(t)
	for _, c := range []struct {
		down   string
		status int
	}{{"true", 503}, {"false", 200}} {
		in.call(200, "PUT /sandbox/providers/LocationFinder", `{"down": `+c.down+`}`)
		in.call(c.status, "GET /cash-locations?provider=greendot&latitude=1&longitude=1", "")
	}
}

func TestBadInputIsNamed(t *testing.T) {
	in := start(t)
	const customers, coupons, chain, clock = "POST /sandbox/customers", "POST /sandbox/coupons", "POST /sandbox/chain/transactions", "POST /sandbox/clock"
	for _, c := range []struct {
		status            int
		line, body, param string
	}{
		{400, customers, `{"token": "mine"}`, "token"},
		{400, customers, `{"kyc": "yes"}`, "kyc"},
		{400, customers, `{"issuer": "pending"}`, "issuer"},
		{400, customers, `{"wallets": ["0x1"]}`, "wallets[0]"},
		{400, customers, `{"address": {"city": "\u0000"}}`, "address.city"},
		{400, customers, `{"limits": [{"per": "24h"}]}`, "limits[0].amount"},
		{400, customers, `{"limits": [{"amount": 1, "per": "a day"}]}`, "limits[0].per"},
		{400, customers, `{"limits": [{"amount": -1, "per": "1h"}]}`, "limits[0].amount"},
		{404, "GET /sandbox/customers/cst_none", "", "id"},
		{400, "PATCH /sandbox/customers/%00", "", "id"},
		{400, "GET /sandbox/networks/nowhere", "", "provider"},
		{400, "POST /sandbox/staff", `{"role": "support"}`, "name"},
		{400, "POST /sandbox/staff", `{"name": "a", "role": "backend"}`, "role"},
		{400, "PUT /sandbox/providers/RateSource", "", "down"},
		{400, "PUT /sandbox/providers/Weather", `{"down": true}`, "provider"},
		{400, coupons, `{"amount": 1}`, "code"},
		{400, coupons, `{"code": "a"}`, "amount"},
		{400, coupons, `{"code": "a", "amount": 0, "rate": 0.5}`, "rate"},
		{400, coupons, `{"code": "a", "rate": 2}`, "rate"},
		{400, coupons, `{"code": "a", "rate": 1, "maxUses": 0}`, "maxUses"},
		{400, chain, `{"transfers": [{}]}`, "transfers[0].amount"},
		{400, chain, `{"transfers": [{"amount": 1}]}`, "transfers[0].token"},
		{400, "PATCH /sandbox/chain/transactions/0x1", "", "final"},
		{400, "PATCH /sandbox/chain/transactions/%FF", `{"final": true}`, "hash"},
		{404, "PATCH /sandbox/chain/transactions/0x1", `{"final": true}`, "id"},
		{400, clock, "", "advance"},
		{400, clock, `{"advance": "-1s"}`, "advance"},
		{400, clock, `{"advance": "2 days"}`, "advance"},
		{400, clock, `{"advance": "2500000h"}`, "advance"},
	} {
		flowtest.Equal(t, c.line+" "+c.body, in.call(c.status, c.line, c.body).text("param"), c.param)
	}
}

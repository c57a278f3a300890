package httpapi_test

import (
	"crypto/rand"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func payoutAccess() map[string]accessCase {
	return map[string]accessCase{
		"GET /payouts":                          {notSupport, 200, nothing},
		"GET /payouts/{id}":                     {notSupport, 200, aPayout},
		"POST /payouts":                         {operatorOnly, 400, nothing}, // it lacks its Idempotency-Key
		"POST /payouts/{id}/hold":               {complianceOnly, 200, aPayout},
		"POST /payouts/{id}/approve":            {complianceOnly, 200, aHeldPayout},
		"POST /payouts/{id}/reject":             {complianceOnly, 200, aHeldPayout},
		"POST /payouts/{id}/retry":              {operatorOnly, 200, aPayout},
		"POST /payouts/{id}/reassign":           {operatorOnly, 200, aStrandedPayout},
		"POST /payouts/{id}/dismiss":            {operatorOnly, 200, aFailedPayout},
		"GET /fee-accounts":                     {allStaff, 200, nothing},
		"GET /fee-accounts/{id}":                {allStaff, 200, anOpeningBalance},
		"POST /fee-accounts/{id}/pay-opening":   {operatorOnly, 200, anOpeningBalance},
		"POST /fee-accounts/{id}/clear-opening": {operatorOnly, 200, anOpeningBalance},
	}
}

// aPayout is the treasury's only unfinished payout, and no worker has seen it.
func aPayout(e *env, _ string) (string, any) {
	for _, id := range e.get(backend, "/payouts?status=processing").column("id") {
		e.send(operator, "POST /payouts/"+id+"/reassign", object{"override": true})
		e.send(compliance, "POST /payouts/"+id+"/hold", nil)
		e.ok(200, compliance, "POST /payouts/"+id+"/reject", nil)
	}
	body, key := object{"payee": sandbox.Treasury, "asset": "usdc", "amount": "100"}, rand.Text()
	e.send(operator, "POST /payouts", body, "Idempotency-Key", key).refused(422, onramp.ErrApprovalRequired)
	return e.ok(201, backend, "POST /payouts", body, "Idempotency-Key", key).text("id"), nil
}

func aHeldPayout(e *env, owner string) (string, any) {
	id, _ := aPayout(e, owner)
	e.ok(200, compliance, "POST /payouts/"+id+"/hold", nil)
	return id, nil
}

func scriptTreasury(e *env, behavior sandbox.Behavior) {
	if _, err := e.World.Customer(e.T.Context(), sandbox.Treasury); err != nil {
		e.Customer(func(c *sandbox.Customer) { c.ID = sandbox.Treasury })
	}
	e.Edit(sandbox.Treasury, func(c *sandbox.Customer) { c.Delivery = behavior })
}

func aStrandedPayout(e *env, owner string) (string, any) {
	scriptTreasury(e, sandbox.StayPending)
	id, _ := aPayout(e, owner)
	e.Instance(withBooks, formerDeliverer).Wait(0)
	return id, object{"override": true}
}

func aFailedPayout(e *env, owner string) (string, any) {
	scriptTreasury(e, sandbox.Refuse)
	id, _ := aPayout(e, owner)
	e.Wait(0)
	return id, nil
}

// anOpeningBalance is earned by an address that the process which adds it up takes
// for the token's contract.
func anOpeningBalance(e *env, owner string) (string, any) {
	wallet := "0x" + strings.Repeat("5", 40)
	params := flowtest.CashInParams(owner, sandbox.GreenDot)
	params.DeveloperFees = []fees.Rule{fees.Fixed(flowtest.Dec("3")).To(wallet)}
	e.Deposit(e.Payment(sandbox.GreenDot, flowtest.Must(e.CashIns.Create(e.T.Context(), params))(e.T).Instructions.Code, "200"))
	worker := e.Instance(withBooks, func(w *sandbox.Wiring) { w.Pricing.Assets[0].Contract = wallet })
	worker.Wait(0)
	worker.Wait(5 * time.Minute)
	return e.get(backend, "/backlog/opening_fees").text("data.0.id"), nil
}

func TestATreasuryPayoutTakesTwoPeopleAndIsFoundByItsPayee(t *testing.T) {
	e := newEnv(t)
	id, _ := aPayout(e, "")
	e.Wait(0)
	e.get(operator, "/payouts?status=completed&payee="+strings.ToUpper(sandbox.Treasury)).
		has("data.0.id", id, "data.0.reason", "treasury", "data.0.asset", "usdc", "data.0.amount", "100.00")
	e.ok(400, operator, "POST /payouts", object{"amount": "100"}).has("param", "idempotencyKey")
	e.ok(400, operator, "POST /payouts", object{"payee": sandbox.Payer, "amount": "1"}, "Idempotency-Key", "k").has("param", "payee")
}

package httpapi_test

import (
	"time"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

func sending(arrange arrangement, body any) arrangement {
	return func(e *env, owner string) (string, any) {
		id, _ := arrange(e, owner)
		return id, body
	}
}

func pin() object {
	return object{"encryptedKey": "a2V5", "encryptedPin": "cGluIGJsb2Nr", "iv": "aXY="}
}

func aCashIn(e *env, owner string) (string, any) { return e.CashIn(owner, sandbox.GreenDot).ID, nil }

func aTemplate(e *env, owner string) (string, any) {
	return e.Template(owner, sandbox.CornerShop, "75.00").ID, nil
}

func aTemplateInTheBody(e *env, owner string) (string, any) {
	id, _ := aTemplate(e, owner)
	return "", object{"orderTemplateId": id}
}

func aTransaction(e *env, owner string, script func(*sandbox.Customer)) (string, any) {
	e.Edit(owner, script)
	deposit := e.Deposit(e.Payment(sandbox.GreenDot, e.CashIn(owner, sandbox.GreenDot).Instructions.Code, "200.00"))
	e.Wait(time.Second)
	return deposit.TransactionID, nil
}

func aHeldTransaction(e *env, owner string) (string, any) {
	return aTransaction(e, owner, func(c *sandbox.Customer) { c.Review = true })
}

func aFailedTransaction(e *env, owner string) (string, any) {
	return aTransaction(e, owner, func(c *sandbox.Customer) { c.Delivery = sandbox.Refuse })
}

func lateCash(e *env, owner string) (string, any) {
	code := e.CashIn(owner, sandbox.GreenDot).Instructions.Code
	e.Wait(2 * time.Hour)
	return e.Deposit(e.Payment(sandbox.GreenDot, code, "200.00")).ID, nil
}

func aFreeOrder(e *env, owner string) (string, any) {
	for _, code := range []string{"FREE", "OTHER"} {
		if err := e.World.SetCoupon(e.T.Context(), code, cardorder.Coupon{Rate: flowtest.Dec("1")}); err != nil {
			e.T.Fatal(err)
		}
	}
	return e.ok(201, customer(owner), "POST /api/v1/order/create", object{"couponCode": "FREE"}).text("id"), nil
}

func aHashToAttach(e *env, owner string) (string, any) {
	id, _ := aFreeOrder(e, owner)
	return id, object{"transactionHash": flowtest.Must(e.World.Mine(e.T.Context(), sandbox.ChainTransaction{}))(e.T)}
}

func aReadyOrder(e *env, owner string) (string, any) {
	return e.ReadyOrder(cardorder.CreateParams{CustomerID: owner}).ID, nil
}

func anOrderToConfirm(e *env, owner string) (string, any) {
	e.Edit(owner, func(c *sandbox.Customer) { c.PhoneVerified = false })
	id, _ := aFreeOrder(e, owner)
	e.ok(200, backend, "PUT /api/v1/order/"+id+"/confirm-payment", nil).has("status", "CONFIRMATIONREQUIRED")
	e.Edit(owner, func(c *sandbox.Customer) { c.PhoneVerified = true })
	return id, nil
}

func anInactiveCard(e *env, owner string) (string, any) {
	id, _ := aReadyOrder(e, owner)
	e.ok(200, backend, "POST /api/v1/order/"+id+"/card", pin())
	return id, nil
}

func anEvent(e *env, owner string) (string, any) {
	id, _ := aCashIn(e, owner)
	return e.History(id)[0].ID, nil
}

func theCustomer(_ *env, owner string) (string, any) { return owner, nil }

func aDeliveredEvent(e *env, owner string) (string, any) {
	id, _ := anEvent(e, owner)
	e.Wait(0)
	return "?eventId=" + id, nil
}

func aStuckTransaction(e *env, owner string) (string, any) {
	return aTransaction(e, owner, func(c *sandbox.Customer) { c.Delivery = sandbox.StayPending })
}

func frozen(folder string, arrange arrangement) arrangement {
	return func(e *env, owner string) (string, any) {
		id, _ := arrange(e, owner)
		e.ok(200, compliance, "POST "+folder+id+"/freeze", object{"note": "case 12"}).has("frozen", "true")
		return id, nil
	}
}

// anOwedPayment is one whose order was cancelled before the payment was confirmed.
func anOwedPayment(e *env, owner string) (string, any) {
	e.Edit(owner, func(c *sandbox.Customer) { c.Wallets = []string{sandbox.Payer} })
	order := flowtest.Must(e.CardOrders.Create(e.T.Context(), cardorder.CreateParams{CustomerID: owner}))(e.T)
	hash := flowtest.Must(e.World.Pay(e.T.Context(), order))(e.T)
	e.ok(200, backend, "PUT /api/v1/order/"+order.ID+"/attach-transaction", object{"transactionHash": hash})
	e.ok(200, backend, "POST /api/v1/order/"+order.ID+"/cancel", nil)
	e.Wait(16 * time.Minute)
	return e.get(backend, "/card-payments?status=unapplied&order="+order.ID+"&transactionHash="+hash).has("data.0.owedEUR", "30.23").text("data.0.id"), nil
}

func aPaymentToApply(e *env, owner string) (string, any) {
	id, _ := anOwedPayment(e, owner)
	return id, object{"order": e.ok(201, customer(owner), "POST /api/v1/order/create", nil).text("id")}
}

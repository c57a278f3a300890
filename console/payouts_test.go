package console_test

import (
	"context"
	"net/http"
	"testing"
	"time"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/transaction"
)

func TestATreasuryPayoutTakesTwoPeopleAndIsMadeOnce(t *testing.T) {
	t.Parallel()
	o := officeOn(t, memory.New(), withPayouts)
	const send = "Send to the treasury"
	preview := o.open(operator, "payouts").Click(send).Form("Show the transfer").With("amount", "1,500.00 USDC").Submit().Shows(ok, "Sends 1,500.00 USDC to 0x").Lacks("Check what you entered")
	preview.Form(send).With("amount", "15,000.00").Submit().Shows(http.StatusConflict, "Sends 15,000.00 USDC")
	queue := preview.Form(send).Submit().Shows(ok, "This takes a second person.").Click("Approvals").Shows(ok, "operator-1 asks to send money to the treasury 1,500.00 USDC")

	request := o.browser(operator, "operator-2").Get(queue.Links()[len(queue.Links())-1].URL.String())
	form, otherTab := request.Click("Check and confirm").Form(send), request.Click("Check and confirm").Form(send)
	made := form.Submit().Shows(ok, "Done.").Click("See the payout").Shows(ok, "at the request of operator-1 by operator-2")
	form.Submit()
	otherTab.Submit()
	o.Wait(0)
	made.Follow("").Shows(ok, "The deliverer sent 1,500.00 USDC")
	flowtest.Equal(t, "payouts", len(flowtest.Must(o.Payouts.List(t.Context(), payout.ListParams{}))(t).Data), 1)
	o.open(operator, "").Shows(ok, "In the queues 0 ")
	o.open(support, "payouts").Shows(http.StatusForbidden)
}

func TestACardReturnIsSentAsAPayoutThatComplianceCanStop(t *testing.T) {
	t.Parallel()
	o := officeOn(t, memory.New(), withPayouts)
	payment := o.open(operator, "card-payment?id="+o.payForCard("25.00"))
	asked := payment.Click("Return the money").Shows(ok, "Sends 25.00 EURe back to 0x").Form("Return the money")
	asked.With("how", "hand").Submit().Shows(http.StatusConflict, "Records that 25.00 EURe goes back")
	asked.Submit().Shows(ok, "on its way, as a payout")

	page := "payout?id=" + flowtest.Must(o.Payouts.List(t.Context(), payout.ListParams{}))(t).Data[0].ID
	take := func(role httpapi.Role, button string) webtest.Page {
		return o.open(role, page).Click(button).Form(button).Submit().Shows(ok, "Done.")
	}
	take(operator, "Retry now")
	take(compliance, "Hold for review").Shows(ok, "waits for compliance")
	take(compliance, "Reject").Shows(ok, "Whatever was owed is still owed.")
	o.Wait(0)
	o.open(operator, "").Shows(ok, "Card money owed 1 waiting")

	payment.Click("Return the money").Form("Return the money").Submit().Shows(ok, "Done.")
	o.Wait(0)
	payment.Follow("").Shows(ok, "Failed", "Sent 0x").Lacks("has yet to be sent")
}

type refusingDeliverer struct{}

func (refusingDeliverer) Deliver(context.Context, transaction.Delivery) (transaction.DeliveryResult, error) {
	return transaction.DeliveryResult{Outcome: transaction.Failed}, nil
}

func TestAFailedPayoutWaitsUntilItIsDismissed(t *testing.T) {
	t.Parallel()
	o := officeOn(t, memory.New(), withPayouts, func(w *sandbox.Wiring) { w.Transactions.Deliverer = refusingDeliverer{} })
	payment := flowtest.Must(o.CardOrders.ReturnPayment(t.Context(), o.payForCard("25.00"), cardorder.ReturnPaymentParams{Send: true, Audit: flowtest.Operator()}))(t)
	o.Wait(0)
	o.open(operator, "").Shows(ok, "Failed payouts 1 waiting")
	o.open(operator, "payout?id="+payment.LastReturn().PayoutID).Click("Dismiss").Form("Dismiss").Submit().Shows(ok, "Done.")
	o.open(operator, "queue?name=failed_payouts").Shows(ok, "Nothing is waiting")
}

func TestAnOpeningBalanceIsClearedAndThenPaidAfterAll(t *testing.T) {
	t.Parallel()
	st := memory.New()
	o := officeOn(t, st)
	params := flowtest.CashInParams(o.Customer(), sandbox.GreenDot)
	params.DeveloperFees = []fees.Rule{{Type: fees.TypeFixed, Amount: flowtest.Dec("30"), Wallet: "wlt_fees"}}
	o.Deposit(o.Payment(sandbox.GreenDot, flowtest.Must(o.CashIns.Create(t.Context(), params))(t).Instructions.Code, "200.00"))
	o.Wait(time.Hour)

	later := officeOn(t, st, withPayouts) // on a clock of its own
	later.Wait(2 * time.Hour)
	later.Wait(time.Hour)
	queue := later.open(operator, "queue?name=opening_fees").Shows(ok, "Fees of wlt_fees 30.00 USD")
	const drop, pay = "Clear the opening balance", "Pay the opening balance"
	cleared := queue.Follow(queue.Links()[len(queue.Links())-1].URL.String()).Click(drop).Form(drop).Submit().Shows(ok, "Cleared by an operator 30.00 USD")
	cleared.Click(pay).Form(pay).With("override", "yes").Submit().Shows(ok, "Done.")
	later.Wait(0)
	later.open(operator, "payouts?payee=wlt_fees").Shows(ok, "Completed 30.00 USDC Fees")
}

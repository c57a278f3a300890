package console_test

import (
	"net/http"
	"testing"

	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/store/memory"
)

func TestATreasuryPayoutTakesTwoPeopleAndIsMadeOnce(t *testing.T) {
	t.Parallel()
	o := officeOn(t, memory.New(), withPayouts)
	const send = "Send to the treasury"
	preview := o.open(operator, "payouts").Click(send).Form("Show the transfer").With("amount", "1,500.00 USDC").Submit().Shows(ok, "Sends 1,500.00 USDC to 0x")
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
	asked := payment.Click("Record the return").Shows(ok, "Sends 25.00 EURe back to 0x").Form("Record the return")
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
	o.open(operator, "").Shows(ok, "Failed payouts 1 waiting", "Card money owed 1 waiting")
	take(operator, "Dismiss")

	payment.Click("Record the return").Form("Record the return").Submit().Shows(ok, "Done.")
	o.Wait(0)
	payment.Follow("").Shows(ok, "Failed", "Sent 0x").Lacks("has yet to be sent")
}

package console_test

import (
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func TestAPauseIsNamedAsWhatHoldsADelivery(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	pause := o.open(operator, "pause?target=deliveries").Click("Pause").Form("Pause").Submit()
	page := "transaction?id=" + o.purchase().TransactionID
	o.open(support, page).Shows(ok, "The pause of all deliveries holds back 192.00 USDC").Lacks("under way")
	o.open(operator, page).Lacks("under way").Click("Retry now").Shows(ok, "Sends nothing now").Form("Retry now").Submit().Shows(ok, "The pause holds it.").Lacks("Done.")
	pause.Click("Resume").Form("Resume").Submit()
	o.Wait(0)
	o.open(operator, page).Shows(ok, "The deliverer sent 192.00 USDC")
}

func TestARefundAfterAVoidWarnsThatTheShopMayHavePaid(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	deposit := o.purchase(stuck)
	_, _ = o.Till.Void(t.Context(), retail.VoidParams{Network: deposit.Network, Reference: deposit.Reference}) // refused, and recorded
	flowtest.Must(o.Transactions.Reject(t.Context(), deposit.TransactionID, flowtest.Operator()))(t)

	const warning = "The shop may have handed the cash back already."
	page := "transaction?id=" + deposit.TransactionID
	o.open(operator, "queue?name=refunds_owed").Shows(ok, "Voided")
	o.open(support, page).Shows(ok, warning, "unless they have had it already")
	o.open(operator, page).Click("Confirm the refund").Shows(ok, warning, "I override this safety check", "Record this first")
}

func TestAFreezeSaysWhenItCancelsThePurchase(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	const warning = "cancels the purchase for good"
	o.open(compliance, "transaction?id="+o.purchase(held).TransactionID).Click("Freeze").Shows(ok).Lacks(warning)
	asked := o.open(compliance, "transaction?id="+o.purchase(stuck).TransactionID).Click("Hold for review").Form("Hold for review").Submit().Click("Freeze")
	frozen := asked.Shows(ok, warning).Form("Freeze").Submit().Shows(ok, "Done.").Lacks("waits for compliance")
	frozen.Click("Lift the freeze").Form("Lift the freeze").Submit().Click("Approve").Shows(ok, "The delivery has been cancelled")
}

func TestAnOrderShowsWhatItsShortPaymentsLeaveOwed(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	order := o.order()
	first := o.payFor(order, "10.00")
	o.payFor(order, "15.00")
	o.payFor(order, "30.23")
	flowtest.Must(o.CardOrders.CreateCard(t.Context(), order.ID, cardorder.CreateCardParams{}))(t)
	page := o.open(operator, "card-order?id="+order.ID).Shows(ok, "25.00 EURe is owed back").Lacks("nothing more to do")
	o.open(operator, "card-payment?id="+first).Click("Return the money").Form("Return the money").Submit()
	page.Follow("").Shows(ok, "15.00 EURe is owed back", "A return of 10.00 EURe is recorded, and has yet to be sent.")
	o.open(operator, "queue?name=card_returns_unsent").Shows(ok, "10.00 EURe")
	flowtest.Equal(t, "the queue's amount", flowtest.Must(o.Core.Waiting(t.Context(), onramp.QueueCardReturnsUnsent, 1))(t)[0].Amount.String(), "10.00")
}

func TestLateCashShowsOnItsTemplate(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	template := o.Template(o.Customer(), sandbox.Tienda, "1000.00")
	o.Wait(48 * time.Hour)
	late := o.Deposit(o.Payment(sandbox.Tienda, template.Barcode, "1000.00"))
	page := o.open(operator, "template?id="+template.ID).Shows(ok, "1,000.00 MXN under this code. That cash is unapplied, because the code had expired.", "1 MXN buys")
	flowtest.Must(o.Till.Apply(t.Context(), late.ID, flowtest.Operator()))(t)
	page.Follow("").Shows(ok, "an operator applied that cash on these terms", "Deposit 1,000.00 MXN Applied Transaction 1,000.00 MXN").Lacks("USD ", "No till has")
}

func TestSearchTakesWhatPeopleReadOut(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	deposit := o.purchase()
	hash := flowtest.Must(o.Transactions.Get(t.Context(), deposit.TransactionID))(t).Destination.TxHash
	for query, want := range map[string]string{
		strings.ToUpper(deposit.Reference):              "deposit?id=" + deposit.ID,
		strings.ToLower(deposit.CustomerID):             "customer?id=" + deposit.CustomerID,
		strings.ToUpper(strings.TrimPrefix(hash, "0x")): "transaction?id=" + deposit.TransactionID,
	} {
		flowtest.Equal(t, query, o.open(support, "search?q="+query).URL.RequestURI(), prefix+"/"+want)
	}
}

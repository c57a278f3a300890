package console_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/staff"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/webhook"
)

func TestCashThatWasVoidedNeedsTheOverride(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	deposit := o.pay(o.Customer(), "600.00")
	_, err := o.Till.Void(t.Context(), retail.VoidParams{Network: deposit.Network, Reference: deposit.Reference})
	flowtest.Refused(t, err, onramp.ErrInvalidTransition)

	asked := o.open(operator, "deposit?id="+deposit.ID).Shows(ok, "The till tried to void this payment.").Click("Apply the cash").Shows(ok, "I override this safety check")
	refusal := asked.Form("Apply the cash").With("note", "The store kept it.").Submit().Shows(http.StatusUnprocessableEntity, "override required")
	refusal.Form("Apply the cash").With("override", "yes").Submit().Shows(ok, "overriding a safety check by operator-1", "The store kept it.")
}

func TestStrayCashIsAppliedOnTheTermsThatTheOperatorNames(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	owner := o.Customer()
	template := o.Template(owner, sandbox.CornerShop, "50.00")
	deposit := o.Deposit(o.Payment(sandbox.CornerShop, "0", "100.00"))

	choose := o.open(operator, "deposit?id="+deposit.ID).Click("Apply the cash").Shows(ok).Lacks("Sends").Form("Show what it buys")
	choose.With("resource", "nonsense").Submit().Shows(http.StatusBadRequest).Lacks("Sends")
	form := choose.With("resource", template.ID).Submit().Shows(ok, "Sends 97.00 USDC to wlt_customer.", "Buyer "+owner).Form("Apply the cash")

	to := flowtest.USDC()
	to.Wallet.ID = "wlt_other"
	flowtest.Must(o.Templates.Update(t.Context(), template.ID, ordertemplate.UpdateParams{Destination: &to}))(t)
	again := form.Submit().Shows(http.StatusConflict, "the crypto would go to another wallet", "Sends 97.00 USDC to wlt_other.")
	flowtest.Equal(t, "events", o.Happenings(deposit.ID), "unapplied")

	again.Form("Apply the cash").Submit().Shows(ok, "Done.")
	flowtest.Equal(t, "buyer", flowtest.Must(o.Till.Get(t.Context(), deposit.ID))(t).CustomerID, owner)
}

func TestARefundIsRefusedWhenTheCryptoWentOut(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	failed := flowtest.Must(o.Transactions.Get(t.Context(), o.purchase(refused).TransactionID))(t)
	flowtest.Equal(t, "error", o.World.DeliverAnyway(t.Context(), failed.CustomerID, failed.DeliveryKey), nil)
	page := o.open(operator, "transaction?id="+failed.ID)
	page.Click("Confirm the refund").Form("Confirm the refund").Submit().Shows(http.StatusUnprocessableEntity, "Refused: already delivered")

	resolve := staff.ResolveContradiction().Label
	form := page.Follow("").Shows(ok, "The deliverer contradicted itself.", "no refund is owed").Click(resolve).Form(resolve)
	form.Submit().Shows(http.StatusBadRequest, "Say whether the shop paid the refund.")
	form.With("refund", "yes").Submit().Shows(ok, "Done.", "the customer got the refund as well").Lacks("Find out which")
}

func TestADeadWebhookIsRedeliveredOnce(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	flowtest.Must(o.Transactions.CompleteRefund(t.Context(), o.purchase(refused).TransactionID, flowtest.Operator()))(t)
	o.Wait(0)
	queue := o.open(operator, "").Click("Dead webhooks").Shows(ok, "Refund completed, for accounting")
	event := queue.Follow(queue.Links()[len(queue.Links())-1].URL.String()).Shows(ok, "accounting Dead")
	form := event.Click("Redeliver").Form("Redeliver")
	form.From(o.browser(compliance, "officer")).Submit().Shows(http.StatusForbidden)
	form.Submit().Shows(ok, "Done.", "accounting Pending")
	form.Submit().Shows(ok, "Already done.")
	deliveries := flowtest.Must(o.config.Webhooks.List(t.Context(), webhook.ListParams{Status: webhook.StatusPending}))(t).Data
	flowtest.Equal(t, "redeliveries", deliveries[0].Redeliveries, 1)

	unwanted := o.History(o.order().ID)[0]
	o.open(operator, "event?do=redeliver&id="+unwanted.ID).Form("Redeliver").Submit().Shows(http.StatusBadRequest, "No subscriber takes this event")
}

func TestAnOwnerThatWasTypedButNotPreviewedIsShownFirst(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	deposit, other := o.pay(o.Customer(), "600.00"), o.CashIn(o.Customer(), sandbox.GreenDot)
	note := strings.Repeat("é", 255)
	form := o.open(operator, "deposit?id="+deposit.ID).Click("Apply the cash").Shows(ok, "Buyer "+deposit.CustomerID, "at most 255 characters").Form("Apply the cash")
	again := form.With("resource", other.ID, "note", note).Submit().Shows(http.StatusConflict, "Nothing was changed.", "Buyer "+other.CustomerID)
	flowtest.Equal(t, "events", o.Happenings(deposit.ID), "unapplied")
	again.Form("Apply the cash").Submit().Shows(ok, "Done.", note)
	flowtest.Equal(t, "buyer", flowtest.Must(o.Till.Get(t.Context(), deposit.ID))(t).CustomerID, other.CustomerID)
}

func TestApplyAsksAgainIfWhatIsSentHasChanged(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	template := o.Template(o.Customer(), sandbox.CornerShop, "50.00")
	deposit := o.Deposit(o.Payment(sandbox.CornerShop, template.Barcode, "120.00"))
	form := o.open(operator, "deposit?id="+deposit.ID).Click("Apply the cash").Shows(ok, "Sends 116.60 USDC").Form("Apply the cash")

	ether := onramp.Destination{Asset: "eth", Network: "ethereum", Wallet: flowtest.USDC().Wallet}
	flowtest.Must(o.Templates.Update(t.Context(), template.ID, ordertemplate.UpdateParams{Destination: &ether}))(t)
	again := form.With("note", "by phone").Submit().Shows(http.StatusConflict, "Nothing was changed.", "ETH to wlt_customer", "by phone")
	form.With("terms", "").Submit().Shows(http.StatusConflict)
	flowtest.Equal(t, "events", o.Happenings(deposit.ID), "unapplied")
	again.Form("Apply the cash").Submit().Shows(ok, "Done.")
}

func TestCashUnderAnUnknownCodeIsFoundByTheRealOne(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	cashIn := o.CashIn(o.Customer(), sandbox.GreenDot)
	o.Wait(2 * time.Hour)
	deposit := o.Deposit(o.Payment(sandbox.GreenDot, "4832", "100.00"))
	preview := o.open(operator, "deposit?id="+deposit.ID).Click("Apply the cash").Form("Show what it buys").With("resource", cashIn.Instructions.Code).Submit()
	preview.Shows(ok, "Code 4832 "+cashIn.Instructions.Code, cashIn.Instructions.LocationName, "14:00 Cash taken 1 Jan 2026, 12:00 Code issued", "Amount 100.00 USD 200.00 USD")
	preview.Form("Apply the cash").Submit().Shows(ok, "Done.")
	o.Wait(0)
	o.open(support, "cash-in?id="+cashIn.ID).Shows(ok, "a till reported 100.00 USD, and an operator applied that cash on these terms",
		"Deposit 100.00 USD Applied Transaction 100.00 USD Completed").Lacks("No till has")
}

func TestALargeSumTakesASecondPerson(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	cashIn, deposit := o.CashIn(o.Customer(), sandbox.GreenDot), o.Deposit(o.Payment(sandbox.GreenDot, "4832", "1200.00"))
	form := o.open(operator, "deposit?do=apply&id="+deposit.ID+"&resource="+cashIn.ID).Shows(ok, "takes two people").Form("Apply the cash")
	form.Submit()
	asked := form.Submit().Shows(ok, "This takes a second person.", "operator-1 asked to apply cash.").Lacks("Done.")
	request := asked.Click("See the request").Shows(ok, "1,200.00 USD", cashIn.CustomerID).Lacks("Check and confirm")
	flowtest.Equal(t, "events", o.Happenings(deposit.ID), "unapplied")

	o.browser(operator, "operator-2").Get(request.URL.String()).Click("Check and confirm").Form("Apply the cash").Submit().
		Shows(ok, "Done.", "at the request of operator-1 by operator-2")
	request.Follow("").Shows(ok, "operator-2 agreed.").Lacks("Decline")
}

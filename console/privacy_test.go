package console_test

import (
	"context"
	"html"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/memory"
)

func TestSupportSeesNoCodeAndNoReview(t *testing.T) {
	t.Parallel()
	o, ctx := newOffice(t), t.Context()
	customer := o.Customer(held)
	cashIn, template := o.CashIn(customer, sandbox.GreenDot), o.Template(customer, sandbox.CornerShop, "50.00")
	stray := o.Deposit(o.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "600.00"))
	frozen, rejected, waiting := o.pay(customer, "200.00"), o.pay(customer, "200.00"), o.pay(customer, "200.00")
	payment := o.payForCard("25.00")
	o.Wait(time.Hour / 2)
	officer := onramp.Audit{Actor: "officer", Note: "a secret"}
	flowtest.Must(o.Till.Freeze(ctx, stray.ID, officer))(t)
	flowtest.Must(o.Transactions.Freeze(ctx, frozen.TransactionID, officer))(t)
	flowtest.Must(o.Transactions.Reject(ctx, rejected.TransactionID, officer))(t)
	flowtest.Must(o.CardOrders.FreezePayment(ctx, payment, officer))(t)
	o.Wait(0)

	pages := []string{
		"", "events", "transactions", "deposits", "card-payments", "queue?name=unapplied_cash", "customer?id=" + customer,
		"cash-in?id=" + cashIn.ID, "template?id=" + template.ID, "deposit?id=" + stray.ID, "card-payment?id=" + payment,
		"transaction?id=" + frozen.TransactionID, "transaction?id=" + rejected.TransactionID, "transaction?id=" + waiting.TransactionID,
	}
	for event, err := range o.Core.AllEvents(ctx, onramp.EventListParams{View: onramp.SupportView}) {
		pages = append(pages, "event?id="+flowtest.Must(event, err)(t).ID)
	}
	secrets := []string{cashIn.Instructions.Code, template.Barcode, "officer", "a secret", "Under review", "Frozen", "screener"}
	var shown string
	for _, page := range pages {
		o.open(support, page).Shows(ok).Lacks(secrets...).Lacks("review", "Review", "frozen")
		shown += o.open(compliance, page).Text()
	}
	for _, secret := range secrets {
		if !strings.Contains(shown, secret) {
			t.Errorf("not even compliance sees %q, so its absence shows nothing", secret)
		}
	}
	o.open(support, "transactions?status=processing.fundsPulled").Shows(ok, waiting.TransactionID[len(waiting.TransactionID)-6:])
	o.open(support, "transactions?status=processing.underReview").Shows(http.StatusBadRequest)
	o.open(support, "events?actor=officer").Shows(ok, "Nothing matches")
	o.open(support, "event?id="+o.History(waiting.TransactionID)[1].ID).Shows(http.StatusNotFound)
	for _, page := range []string{
		"queue?name=reviews", "queue?name=frozen", "queue?name=overdue_work", "queue?name=dead_webhooks",
		"balances", "statement?account=frozen", "export?format=csv", "upload", "webhooks",
	} {
		o.open(support, page).Shows(http.StatusForbidden, "Your role does not allow this")
	}
}

func TestUsersTextStaysText(t *testing.T) {
	t.Parallel()
	const markup = `"><x-y a='b'>&amp;{{.}}`
	o, ctx := officeOn(t, memory.New(), func(w *sandbox.Wiring) {
		w.Core.Customers = onramp.CustomersFunc(func(context.Context, string) (onramp.Customer, error) {
			return onramp.Customer{KYC: onramp.KYCApproved, Country: "DE", Name: "Sam Example"}, nil
		})
	}), t.Context()
	customer := "../" + markup
	params := flowtest.CashInParams(customer, sandbox.GreenDot)
	params.Metadata = map[string]string{markup: markup}
	cashIn := flowtest.Must(o.CashIns.Create(ctx, params))(t)
	payment := o.Payment(sandbox.GreenDot, cashIn.Instructions.Code, "600.00")
	payment.Reference = markup
	deposit := o.Deposit(payment)
	flowtest.Must(o.Core.Pause(ctx, onramp.PauseDeliveries, onramp.Audit{Actor: markup, Note: markup}))(t)
	_, breakID := o.settle("-" + markup)

	staff := o.browser(operator, markup)
	asked := staff.Get(prefix + "/deposit?do=apply&id=" + deposit.ID)
	for _, page := range []webtest.Page{
		asked.Form("Show what it buys").With("resource", markup).Submit(),
		asked.Form("Apply the cash").With("note", markup).Submit(),
		asked.Follow("cash-in?id=" + cashIn.ID), asked.Follow("pauses"), asked.Follow("events"), asked.Follow("break?id=" + breakID),
		asked.Follow("event?id=" + o.History(cashIn.ID)[0].ID),
		asked.Follow("deposits").Form("Filter").With("customer", markup).Submit(),
		asked.Form("Search").With("q", "?"+markup).Submit(),
		asked.Form("Search").With("q", customer).Submit().Shows(ok, "Cash-ins"),
	} {
		if strings.Contains(page.HTML, "<x-y") || strings.Count(html.UnescapeString(page.HTML), "x-y a='b'") < 2 { // once is the signed-in name
			t.Errorf("%s does not show the text as text:\n%s", page.URL, page.Body())
		}
	}
}

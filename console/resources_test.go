package console_test

import (
	"regexp"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

func TestAResourcesPageSaysWhatHappened(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	completed, review, failed := o.purchase(), o.purchase(held), o.purchase(refused)
	expired := o.CashIn(o.Customer(), sandbox.GreenDot)
	o.Wait(2 * time.Hour)
	template := o.Template(o.Customer(), sandbox.CornerShop, "50.00")
	for page, phrases := range map[string][]string{
		"transaction?id=" + completed.TransactionID: {
			"The customer paid 200.00 USD. The deliverer sent 192.00 USDC to wlt_customer.",
			"Cash 200.00 USD OMS fee -5.00 USD Developer fee -3.00 USD Converted 1 USD buys 1", "Crypto for the customer 192.00 USDC",
			"Cash received 1 Jan 2026, 12:00 Crypto delivered",
			"Cash received Retail network greendot Customer cst_",
			"Cash-in 200.00 USD Paid Deposit 200.00 USD Applied",
		},
		"transaction?id=" + review.TransactionID:               {"Under review", "waits for compliance, because the screener held it"},
		"transaction?id=" + failed.TransactionID:               {"the purchase failed (The simulated delivery reverted). The whole amount is owed"},
		"deposit?id=" + completed.ID:                           {"the cash paid for a purchase", "Cash-in 200.00 USD Paid Transaction 200.00 USD Completed"},
		"deposit?id=" + o.pay(o.Customer(), "600.00").ID:       {"A till took 600.00 USD that bought nothing, because the amount is above the network's maximum."},
		"cash-in?id=" + expired.ID:                             {"The code expired on 1 Jan 2026, 13:00. No till has reported cash for it.", "An estimate."},
		"template?id=" + template.ID:                           {"a barcode for exactly 50.00 USD", template.Barcode},
		"card-order?id=" + o.order().ID:                        {"has yet to pay the 30.23 EURe"},
		"card-payment?id=" + o.payForCard("31.00"):             {"It was 0.77 EURe too much", "Applied to an order 30.23 EURe Owed to the sender 0.77 EURe"},
		"card-payment?id=" + o.payForCard("25.00"):             {"Too little for its order. So 25.00 EURe is owed"},
		"customer?id=" + review.CustomerID:                     {"Transactions", "Deposits", "Cash-ins", "cornershop 1,500.00 USD"},
		"customer?id=nobody":                                   {"This customer has no purchases or orders."},
		"event?id=" + o.History(completed.TransactionID)[1].ID: {`"amountNet": "192.00"`, "None has failed."},
	} {
		o.open(operator, page).Shows(ok, phrases...)
	}
}

func TestHomeShowsTheOldestWorkFirst(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.open(operator, "").Shows(ok, "Nothing is waiting.", "Volume, 30 days 0.00 USD")
	o.purchase() // falls out of the chart
	o.Wait(28 * 24 * time.Hour)
	o.purchase()
	o.pay(o.Customer(), "600.00")
	o.Wait(26 * time.Hour)
	o.purchase(held)
	o.Wait(24 * time.Hour)
	o.pay(o.Customer(), "700.00")
	o.pay(o.Customer(), "100.00")
	o.Wait(5 * time.Minute)
	flowtest.Must(o.Core.Pause(t.Context(), onramp.PauseDeliveries, flowtest.Operator()))(t)

	home := o.open(operator, "").Shows(ok,
		"In the queues 3 Longest wait 2 d 2 h Volume, 30 days 300.00 USD Fees, 30 days 13.00 USD",
		"29 Jan 200.00 USD 8.00 USD 30 Jan 0.00 USD 0.00 USD 31 Jan 100.00 USD 5.00 USD",
		"Paused: All deliveries. ops paused it")
	queues := regexp.MustCompile(`Unapplied cash 2 waiting \S+ Above maximum Large 600.00 USD Old 2 d 2 h \S+ Above maximum Large 700.00 USD 5 min Reviews 1 waiting .* 200.00 USD Old 1 d `)
	if !queues.MatchString(home.Text()) {
		t.Errorf("the queues are not in order:\n%s", home.Text())
	}
}

func TestTheChartFollowsACatchUpThatReopensADay(t *testing.T) {
	t.Parallel()
	o := newOffice(t)
	o.purchase()
	o.Wait(0)
	(&office{Env: o.Instance()}).purchase() // which has no ledger to book its entries
	for _, entry := range flowtest.Must(o.Store.List(t.Context(), store.Query{Kind: kernel.KindLedgerPostings, ByDue: true, Limit: 9}))(t) {
		flowtest.Equal(t, "losing an entry", o.Store.Commit(t.Context(), []store.Write{{Record: entry, Prev: entry.Version, Delete: true}}), nil)
	}
	o.Wait(24 * time.Hour)
	home := o.open(operator, "").Shows(ok, "1 Jan 200.00 USD 8.00 USD 2 Jan 0.00 USD")
	o.purchase()
	home.Follow("").Shows(ok, "1 Jan 200.00 USD 8.00 USD 2 Jan 200.00 USD")

	home.Click("Balances").Click("Catch up").Form("Catch up").Submit()
	o.Wait(time.Minute)
	home.Follow("").Shows(ok, "1 Jan 400.00 USD 16.00 USD 2 Jan 200.00 USD").Click("Balances").Shows(ok, "The books were reopened")
}

package console_test

import (
	"log/slog"
	"net/http"
	"strings"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/console"
	"github.com/onramp/onramp/httpapi"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/webtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/sandbox/playground"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/webhook"
)

const (
	support    = httpapi.RoleSupport
	operator   = httpapi.RoleOperator
	compliance = httpapi.RoleCompliance
	backend    = httpapi.RoleBackend

	ok = http.StatusOK
	// prefix is where the tests mount the console.
	prefix = "/staff/onramp"
)

// office is a sandbox with every service, and the settings of its console.
type office struct {
	*flowtest.Env
	config console.Config
}

func newOffice(t *testing.T) *office { return officeOn(t, memory.New()) }

func officeOn(t *testing.T, st store.Store, customize ...func(*sandbox.Wiring)) *office {
	env := flowtest.New(t, st, append(customize, withBooks)...)
	return &office{env, configOf(t, env.System)}
}

func withBooks(w *sandbox.Wiring) {
	w.Ledger, w.Settlements = new(ledger.Config), new(settlement.Config)
}

func configOf(t testing.TB, system *sandbox.System) console.Config {
	webhooks := flowtest.Must(webhook.New(system.Core, webhook.Config{Subscribers: []webhook.Subscriber{playground.DemoSubscriber()}}))(t)
	return console.Config{
		Authenticate: func(r *http.Request) (httpapi.Caller, error) {
			role, name, _ := strings.Cut(r.Header.Get("X-Staff"), " ")
			return httpapi.Caller{Role: httpapi.Role(role), ID: name}, nil
		},
		CashIns: system.CashIns, Templates: system.Templates, Till: system.Till, Transactions: system.Transactions, CardOrders: system.CardOrders,
		Payouts: system.Payouts, Webhooks: webhooks, Ledger: system.Ledger, Settlements: system.Settlements, Logger: slog.New(slog.DiscardHandler),
	}
}

func signIn(t testing.TB, handler http.Handler, role httpapi.Role, name string) *webtest.Browser {
	browser := webtest.New(t, handler)
	browser.Header.Set("X-Staff", string(role)+" "+name)
	return browser
}

func (o *office) browser(role httpapi.Role, name string) *webtest.Browser {
	return signIn(o.T, http.StripPrefix(prefix, flowtest.Must(console.New(o.Core, o.config))(o.T)), role, name)
}

// open opens a page as the first person of a role.
func (o *office) open(role httpapi.Role, page string) webtest.Page {
	o.T.Helper()
	return o.browser(role, string(role)+"-1").Get(prefix + "/" + page)
}

// purchase pays 200.00 for a new customer, and does the work that follows.
func (o *office) purchase(script ...func(*sandbox.Customer)) retail.Deposit {
	deposit := o.pay(o.Customer(script...), "200.00")
	o.Wait(0)
	return deposit
}

func (o *office) pay(customerID, amount string) retail.Deposit {
	return o.Deposit(o.Payment(sandbox.GreenDot, o.CashIn(customerID, sandbox.GreenDot).Instructions.Code, amount))
}

func held(c *sandbox.Customer)    { c.Review = true }
func stuck(c *sandbox.Customer)   { c.Delivery = sandbox.StayPending }
func refused(c *sandbox.Customer) { c.Delivery = sandbox.Refuse }

func (o *office) order() cardorder.Order {
	return flowtest.Must(o.CardOrders.Create(o.T.Context(), cardorder.CreateParams{CustomerID: o.Customer(), Virtual: true}))(o.T)
}

// payForCard sends an amount for a new order, and returns the payment's id.
func (o *office) payForCard(amount string) string { return o.payFor(o.order(), amount) }

func (o *office) payFor(order cardorder.Order, amount string) string {
	ctx := o.T.Context()
	order.Payment.AmountDue.Decimal = flowtest.Dec(amount)
	hash := flowtest.Must(o.World.Pay(ctx, order))(o.T)
	flowtest.Must(o.CardOrders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash}))(o.T)
	_, _ = o.CardOrders.ConfirmPayment(ctx, order.ID) // too little is refused, and recorded all the same
	return flowtest.Must(o.CardOrders.ListPayments(ctx, cardorder.PaymentListParams{TransactionHash: hash}))(o.T).Data[0].ID
}

// settle imports yesterday's file, with one line that no till reported.
func (o *office) settle(reference string) (settlementID, breakID string) {
	ctx, now := o.T.Context(), o.Clock.Now()
	file := flowtest.Must(o.Settlements.Import(ctx, settlement.ImportParams{
		Network: sandbox.GreenDot, From: now.AddDate(0, 0, -2), To: now.AddDate(0, 0, -1),
		File: strings.NewReader("reference,amount,commission\n\"" + strings.ReplaceAll(reference, `"`, `""`) + "\",75.00,0.50\n"),
	}))(o.T)
	return file.ID, flowtest.Must(o.Settlements.ListBreaks(ctx, settlement.BreakListParams{SettlementID: file.ID}))(o.T).Data[0].ID
}

// eventsBy returns the events of a person's changes, newest first.
func (o *office) eventsBy(actor string) []onramp.Event {
	return flowtest.Must(o.Core.Events(o.T.Context(), onramp.EventListParams{Actor: actor}))(o.T).Data
}

func withPayouts(w *sandbox.Wiring) { w.Payouts = sandbox.Payouts() }

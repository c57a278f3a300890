package flowtest

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
)

// Env is a sandbox whose steps fail the test instead of returning errors.
type Env struct {
	*sandbox.System
	T     *testing.T
	Store store.Store

	references *atomic.Int64
}

// New returns a sandbox on the store.
func New(t *testing.T, st store.Store, customize ...func(*sandbox.Wiring)) *Env {
	t.Helper()
	return (&Env{T: t, Store: st, references: new(atomic.Int64)}).start(nil, customize)
}

// Instance returns another process on the same store and clock.
func (e *Env) Instance(customize ...func(*sandbox.Wiring)) *Env {
	e.T.Helper()
	return (&Env{T: e.T, Store: e.Store, references: e.references}).start(e.Clock, customize)
}

func (e *Env) start(clock *sandbox.Clock, customize []func(*sandbox.Wiring)) *Env {
	e.T.Helper()
	e.System = Must(sandbox.New(sandbox.Config{Store: e.Store, Clock: clock, Customize: func(w *sandbox.Wiring) {
		w.Pricing.Assets[0].MinRate, w.Pricing.Assets[0].MaxRate = Dec("1e-9"), Dec("100") // so that a test can move the rate far
		for _, c := range customize {
			c(w)
		}
	}}))(e.T)
	_ = e.Core.Ready(e.T.Context()) // so that a test's first call is not also the one that stamps the store
	return e
}

// Dec reads a decimal that is written in a test.
func Dec(text string) decimal.Decimal { return decimal.RequireFromString(text) }

// Operator is the audit of an operator's action.
func Operator() onramp.Audit { return onramp.Audit{Actor: "ops", Note: "ticket 7"} }

// Wait moves the clock and does the work that is then due.
func (e *Env) Wait(d time.Duration) {
	e.T.Helper()
	if err := e.Advance(e.T.Context(), d); err != nil {
		e.T.Fatal(err)
	}
}

// Customer adds a customer, and returns the id.
func (e *Env) Customer(edits ...func(*sandbox.Customer)) string {
	e.T.Helper()
	return Must(e.World.AddCustomer(e.T.Context(), edits...))(e.T).ID
}

// Edit changes a customer or their script.
func (e *Env) Edit(customerID string, edit func(*sandbox.Customer)) {
	e.T.Helper()
	Must(e.World.UpdateCustomer(e.T.Context(), customerID, edit))(e.T)
}

// USDC is a destination that the sandbox accepts.
func USDC() onramp.Destination {
	return onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_customer"}}
}

// DeveloperFees are 1 % + 1.00.
func DeveloperFees() []fees.Rule {
	return []fees.Rule{fees.Percentage(Dec("0.01")).To("wlt_fees"), fees.Fixed(Dec("1.00")).To("wlt_fees")}
}

// CashInParams asks for 200.00 of USDC at a network's first store.
func CashInParams(customerID, network string) cashin.CreateParams {
	at := sandbox.Locations(network)[0]
	return cashin.CreateParams{
		CustomerID: customerID, IndicatedAmount: new(Dec("200.00")), Destination: USDC(),
		Location: cashin.Location{ID: at.ID, Reference: at.Reference}, DeveloperFees: DeveloperFees(),
	}
}

// CashIn creates the cash-in of CashInParams.
func (e *Env) CashIn(customerID, network string) cashin.CashIn {
	e.T.Helper()
	return Must(e.CashIns.Create(e.T.Context(), CashInParams(customerID, network)))(e.T)
}

// TemplateParams asks for an amount of USDC, with no developer fees.
func TemplateParams(customerID, network, amount string) ordertemplate.CreateParams {
	return ordertemplate.CreateParams{CustomerID: customerID, RetailNetwork: network, Amount: Dec(amount), Destination: USDC()}
}

// Template creates the template of TemplateParams.
func (e *Env) Template(customerID, network, amount string) ordertemplate.Template {
	e.T.Helper()
	return Must(e.Templates.Create(e.T.Context(), TemplateParams(customerID, network, amount)))(e.T)
}

// Payment is a till's message under a new reference.
func (e *Env) Payment(network, code, amount string) retail.DepositParams {
	reference := fmt.Sprintf("payment-%d", e.references.Add(1))
	return retail.DepositParams{Network: network, Reference: reference, Code: code, Amount: Dec(amount)}
}

// Authorize asks whether a payment may be taken.
func (e *Env) Authorize(payment retail.DepositParams) retail.Deposit {
	e.T.Helper()
	return Must(e.Till.Authorize(e.T.Context(), retail.AuthorizeParams(payment)))(e.T)
}

// Deposit reports a payment's cash.
func (e *Env) Deposit(payment retail.DepositParams) retail.Deposit {
	e.T.Helper()
	return Must(e.Till.Deposit(e.T.Context(), payment))(e.T)
}

// ReadyOrder creates a card order, pays it and confirms the payment.
func (e *Env) ReadyOrder(params cardorder.CreateParams) cardorder.Order {
	e.T.Helper()
	ctx := e.T.Context()
	order := Must(e.CardOrders.Create(ctx, params))(e.T)
	hash := Must(e.World.Pay(ctx, order))(e.T)
	Must(e.CardOrders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash}))(e.T)
	return Must(e.CardOrders.ConfirmPayment(ctx, order.ID))(e.T)
}

// History returns up to 100 of a resource's events, oldest first.
func (e *Env) History(resourceID string) []onramp.Event {
	e.T.Helper()
	page := Must(e.Core.Events(e.T.Context(), onramp.EventListParams{ResourceID: resourceID, Paging: onramp.Paging{Limit: 100}}))(e.T)
	slices.Reverse(page.Data)
	return page.Data
}

// EventNames returns the names in a resource's History.
func (e *Env) EventNames(resourceID string) []onramp.EventName {
	e.T.Helper()
	var names []onramp.EventName
	for _, event := range e.History(resourceID) {
		names = append(names, event.Name)
	}
	return names
}

// Happenings returns the last parts of EventNames, as in "created expired".
func (e *Env) Happenings(resourceID string) string {
	e.T.Helper()
	var names []string
	for _, name := range e.EventNames(resourceID) {
		names = append(names, string(name[strings.LastIndex(string(name), ".")+1:]))
	}
	return strings.Join(names, " ")
}

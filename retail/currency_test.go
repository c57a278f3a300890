package retail_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

const tienda, konbini = sandbox.Tienda, sandbox.Konbini

// cashInAt opens a cash-in on a network in any currency.
func cashInAt(e *ft.Env, customerID, network string) (cashin.CashIn, error) {
	params := ft.CashInParams(customerID, network)
	params.IndicatedAmount, params.DeveloperFees = new(ft.Dec("2000")), nil
	return e.CashIns.Create(e.T.Context(), params)
}

func spendAt(e *ft.Env, customerID, network, amount string) retail.DepositParams {
	e.T.Helper()
	return e.Payment(network, ft.Must(cashInAt(e, customerID, network))(e.T).Instructions.Code, amount)
}

func limitIn(currency onramp.Currency, amount string) func(*sandbox.Customer) {
	return func(c *sandbox.Customer) {
		c.Limits = append(c.Limits, onramp.Limit{Amount: ft.Dec(amount), Per: time.Hour, Currency: currency})
	}
}

func TestADepositIsInItsNetworksCurrency(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		customer := e.Customer()
		for network, want := range map[string]string{tienda: "2000.00 mxn buys 97.00", konbini: "2000 jpy buys 12.09"} {
			d := expect(t, reread(e, e.Deposit(spendAt(e, customer, network, "2000.0"))), "applied")
			bought := ft.Must(e.Transactions.Get(t.Context(), d.TransactionID))(t).Destination.AmountNet
			ft.Equal(t, network, fmt.Sprint(d.Amount, " ", d.Currency, " buys ", bought), want)
		}
		ft.Equal(t, "half a yen", ft.Fault(e.Till.Deposit(t.Context(), spendAt(e, customer, konbini, "2000.5"))), "invalid_argument amount")
	})
}

func TestADinarsThirdDecimalTellsPaymentsApart(t *testing.T) {
	e := ft.New(t, ft.Memory(t), func(w *sandbox.Wiring) {
		w.Retail.Networks[2].Currency = "KWD"
		w.Pricing.Markets[0].Currency, w.Pricing.Markets[0].OMSFees = "kwd", []fees.Rule{fees.Fixed(ft.Dec("0.125"))}
	})
	p := e.Payment(tienda, "0", "1.5")
	var amounts []string
	for _, amount := range []string{"1.5", "1.501", "1.502", "1.501"} {
		p.Amount = ft.Dec(amount)
		amounts = append(amounts, e.Deposit(p).Amount.String())
	}
	ft.Equal(t, "amounts", amounts, []string{"1.500", "1.501", "1.502", "1.501"})
	ft.Equal(t, "deposits", waiting(e, onramp.QueueUnappliedCash), 3)
}

func TestALimitCountsOnlyItsOwnCurrency(t *testing.T) {
	e, ctx := ft.New(t, ft.Memory(t)), t.Context()
	customer := e.Customer()
	yen := spendAt(e, customer, konbini, "1000")
	e.Edit(customer, limitTo("300", time.Hour))
	e.Edit(customer, limitIn("MXN", "5000"))
	expect(t, e.Deposit(spend(e, customer, "200")), "applied")
	expect(t, e.Deposit(spendAt(e, customer, tienda, "4000")), "applied")
	expect(t, e.Authorize(spendAt(e, customer, tienda, "1000.01")), "declined limit_exceeded")

	for params, want := range map[retail.HeadroomParams]string{
		{}: "100.00 usd", {Currency: "mxn"}: "1000.00 mxn", {Network: tienda}: "1000.00 mxn", {Network: konbini}: "0 jpy",
	} {
		room := ft.Must(e.Till.Headroom(ctx, customer, params))(t)
		ft.Equal(t, fmt.Sprint(params), fmt.Sprint(room.Amount, " ", room.Currency), want)
	}
	ft.Equal(t, "two currencies", ft.Fault(e.Till.Headroom(ctx, customer, retail.HeadroomParams{Network: tienda, Currency: "jpy"})), "invalid_argument currency")

	expect(t, e.Authorize(yen), "declined limit_exceeded")
	ft.Equal(t, "a new code, with no limit in yen", done(cashInAt(e, customer, konbini)), "limit_exceeded")
}

func TestCashIsNeverAppliedInAnotherCurrency(t *testing.T) {
	e := ft.New(t, ft.Memory(t))
	inDollars, d := cashInTicket(e), e.Deposit(e.Payment(tienda, "0", "200"))
	params := retail.ApplyToParams{ResourceID: inDollars.id, Audit: overriding()}
	ft.Equal(t, "apply", ft.Fault(e.Till.ApplyTo(t.Context(), d.ID, params)), "invalid_argument resource")

	changed := e.Instance(shopWith(func(n *retail.Network) { n.Currency = "mxn" }))
	expect(t, changed.Deposit(inDollars.payment(e)), "unapplied amount_mismatch")
}

func TestStrayCashIsBookedInItsCurrency(t *testing.T) {
	e, ctx := ft.New(t, ft.Memory(t), func(w *sandbox.Wiring) { w.Ledger = &ledger.Config{} }), t.Context()
	d := e.Deposit(e.Payment(konbini, "0", "3000"))
	for _, act := range []func(context.Context, string, onramp.Audit) (retail.Deposit, error){e.Till.Freeze, e.Till.Unfreeze, e.Till.Return} {
		ft.Must(act(ctx, d.ID, ft.Operator()))(t)
	}
	e.Wait(time.Minute)
	var booked []string
	for _, posting := range ft.Must(e.Ledger.Postings(ctx, ledger.ListParams{}))(t).Data {
		booked = append(booked, posting.Amount.String()+" "+posting.Asset)
	}
	ft.Equal(t, "postings", booked, slices.Repeat([]string{"3000 jpy"}, 4))
}

func TestNewNamesWhatACurrencyLacks(t *testing.T) {
	for want, edit := range map[string]func(*retail.Network){
		`Networks[1].Currency: must be an ISO 4217 code`:       func(n *retail.Network) { n.Currency = "pesos" },
		"Networks[1].Currency: cad has no fees or rate bounds": func(n *retail.Network) { n.Currency = "CAD" },
		"Networks[1].StoreFee: must be a whole number in jpy":  func(n *retail.Network) { n.Currency, n.StoreFee = "jpy", ft.Dec("3.95") },
	} {
		if _, err := sandbox.New(sandbox.Config{Customize: shopWith(edit)}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

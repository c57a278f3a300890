package payout_test

import (
	"context"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

var stores ft.Stores

func TestMain(m *testing.M) { os.Exit(stores.Run(m)) }

const (
	day    = 24 * time.Hour
	wallet = "wlt_fees"
)

var overriding = onramp.Audit{Actor: "ops", Override: true}

func withPayouts(w *sandbox.Wiring) { w.Payouts, w.Ledger = sandbox.Payouts(), &ledger.Config{} }

// newEnv returns a host whose payouts have begun.
func newEnv(t *testing.T, customize ...func(*sandbox.Wiring)) *ft.Env {
	e := ft.New(t, ft.Memory(t), slices.Insert(customize, 0, withPayouts)...)
	e.Wait(0)
	return e
}

// earn makes a purchase of 200.00 with one fixed fee.
func earn(e *ft.Env, payee, fee string, script ...func(*sandbox.Customer)) {
	params := ft.CashInParams(e.Customer(script...), sandbox.GreenDot)
	params.DeveloperFees = []fees.Rule{fees.Fixed(ft.Dec(fee)).To(payee)}
	e.Deposit(e.Payment(sandbox.GreenDot, ft.Must(e.CashIns.Create(e.T.Context(), params))(e.T).Instructions.Code, "200"))
	e.Wait(time.Second)
}

// script has the simulated providers treat a payee as they would such a customer.
func script(e *ft.Env, payee string, edit func(*sandbox.Customer)) {
	if _, err := e.World.Customer(e.T.Context(), payee); err != nil {
		e.Customer(func(c *sandbox.Customer) { c.ID = payee })
	}
	e.Edit(payee, edit)
}

func delivery(b sandbox.Behavior) func(*sandbox.Customer) {
	return func(c *sandbox.Customer) { c.Delivery = b }
}

// to returns a payee's payouts, oldest first.
func to(e *ft.Env, payee string) []payout.Payout {
	payouts := ft.Must(e.Payouts.List(e.T.Context(), payout.ListParams{Payee: payee}))(e.T).Data
	slices.Reverse(payouts)
	return payouts
}

// story tells each of a payee's payouts in two words.
func story(e *ft.Env, payee string) (told []string) {
	for _, p := range to(e, payee) {
		told = append(told, fmt.Sprint(p.Status, " ", p.Amount))
	}
	return told
}

func account(e *ft.Env, payee string) payout.FeeAccount {
	accounts := ft.Must(e.Payouts.FeeAccounts(e.T.Context(), onramp.Paging{}))(e.T).Data
	i := slices.IndexFunc(accounts, func(a payout.FeeAccount) bool { return a.Payee == payee })
	if i < 0 {
		e.T.Fatalf("%s has no account among %v", payee, accounts)
	}
	return accounts[i]
}

// postings tells what the ledger has booked for a payout.
func postings(e *ft.Env, id string) (told []string) {
	for _, p := range ft.Must(e.Ledger.PostingsOf(e.T.Context(), id))(e.T) {
		told = append(told, fmt.Sprint(p.Amount, " ", p.Asset, " ", p.Debit, " < ", p.Credit))
	}
	return told
}

func waiting(e *ft.Env, queue onramp.Queue) (ids []string) {
	for _, item := range ft.Must(e.Core.Waiting(e.T.Context(), queue, 100))(e.T) {
		ids = append(ids, item.ID)
	}
	return ids
}

// sweep has two people send an amount to the treasury.
func sweep(e *ft.Env, key, amount string) payout.Payout {
	params := payout.TreasuryParams{IdempotencyKey: key, Amount: ft.Dec(amount), Audit: onramp.Audit{Actor: "first"}}
	_, err := e.Payouts.SendToTreasury(e.T.Context(), params)
	ft.Refused(e.T, err, onramp.ErrApprovalRequired)
	params.Audit.Actor = "second"
	return ft.Must(e.Payouts.SendToTreasury(e.T.Context(), params))(e.T)
}

func get(e *ft.Env, id string) payout.Payout { return ft.Must(e.Payouts.Get(e.T.Context(), id))(e.T) }

// deliverer has neither a look-up nor a cancel.
type deliverer func(transaction.Delivery) transaction.DeliveryResult

func (f deliverer) Deliver(_ context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	return f(d), nil
}

func (f deliverer) wire(w *sandbox.Wiring) { w.Transactions.Deliverer = f }

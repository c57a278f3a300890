package transaction_test

import (
	"cmp"
	"context"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

const pulled, review, completed, owed, refunded = "processing.fundsPulled", "processing.underReview", "completed",
	"failed.refundPending", "failed.refundCompleted"

type (
	result = transaction.DeliveryResult
	action = func(context.Context, string, onramp.Audit) (transaction.Transaction, error)
)

func get(e *ft.Env, id string) transaction.Transaction {
	return ft.Must(e.Transactions.Get(e.T.Context(), id))(e.T)
}

// do takes an action that must succeed.
func do(e *ft.Env, act action, id string) transaction.Transaction {
	e.T.Helper()
	return ft.Must(act(e.T.Context(), id, ft.Operator()))(e.T)
}

// try takes an action, and returns its error code, or "<nil>".
func try(e *ft.Env, act action, id string) string {
	return ft.Fault(act(e.T.Context(), id, ft.Operator()))
}

// state is the sub-status where there is one, and otherwise the status.
func state(t transaction.Transaction) string { return cmp.Or(string(t.SubStatus), string(t.Status)) }

// sent counts the deliveries that were really made to a transaction's customer.
func sent(e *ft.Env, id string) int {
	return ft.Must(e.World.Tally(e.T.Context(), get(e, id).CustomerID))(e.T).Deliveries
}

// start pays 200.00 for a new customer, and returns the transaction's id.
func start(e *ft.Env, script ...func(*sandbox.Customer)) string {
	return e.Deposit(e.Payment(greenDot, e.CashIn(e.Customer(script...), greenDot).Instructions.Code, "200")).TransactionID
}

func script(e *ft.Env, id string, edit func(*sandbox.Customer)) { e.Edit(get(e, id).CustomerID, edit) }

func reviewed(c *sandbox.Customer) { c.Review = true }

func delivery(b sandbox.Behavior) func(*sandbox.Customer) {
	return func(c *sandbox.Customer) { c.Delivery = b }
}

func setDown(e *ft.Env, provider sandbox.Provider, down bool) {
	ft.Must(0, e.World.SetDown(e.T.Context(), provider, down))(e.T)
}

func noScreener(w *sandbox.Wiring) { w.Transactions.Screener = nil }

// deliverer has neither a look-up nor a cancel.
type deliverer func(transaction.Delivery) (result, error)

func (f deliverer) Deliver(_ context.Context, d transaction.Delivery) (result, error) { return f(d) }

func (f deliverer) wire(w *sandbox.Wiring) { w.Transactions.Deliverer = f }

// answer is what a provider's call returns.
type answer struct {
	result
	err error
}

func says(outcome transaction.Outcome) answer { return answer{result: result{Outcome: outcome}} }

// custodian gives fixed answers.
type custodian struct{ deliver, find, cancel answer }

func (c custodian) Deliver(context.Context, transaction.Delivery) (result, error) {
	return c.deliver.result, c.deliver.err
}

func (c custodian) FindDelivery(context.Context, string) (result, error) {
	return c.find.result, c.find.err
}

func (c custodian) CancelDelivery(context.Context, string) (result, error) {
	return c.cancel.result, c.cancel.err
}

func (c custodian) wire(w *sandbox.Wiring) { w.Transactions.Deliverer = c }

type screener func(context.Context, transaction.Transaction) (transaction.ScreeningResult, error)

func (f screener) Screen(ctx context.Context, t transaction.Transaction) (transaction.ScreeningResult, error) {
	return f(ctx, t)
}

func (f screener) wire(w *sandbox.Wiring) { w.Transactions.Screener = f }

// waiting returns the ids in one queue of the backlog.
func waiting(e *ft.Env, queue onramp.Queue) (ids []string) {
	for _, item := range ft.Must(e.Core.Waiting(e.T.Context(), queue, 100))(e.T) {
		ids = append(ids, item.ID)
	}
	return ids
}

var overriding = onramp.Audit{Actor: "ops", Note: "checked", Override: true}

// balances sums a transaction's postings by asset and type of account, debits positive.
func balances(e *ft.Env, id string) map[string]string {
	sums, shown := map[string]decimal.Decimal{}, map[string]string{}
	for _, p := range ft.Must(e.Transactions.Postings(e.T.Context(), id))(e.T) {
		debit, credit := p.Asset+" "+string(p.Debit.Type), p.Asset+" "+string(p.Credit.Type)
		sums[debit], sums[credit] = sums[debit].Add(p.Amount.Decimal), sums[credit].Sub(p.Amount.Decimal)
	}
	for account, sum := range sums {
		if !sum.IsZero() {
			shown[account] = sum.String()
		}
	}
	return shown
}

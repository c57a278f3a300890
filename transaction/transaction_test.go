package transaction_test

import (
	"context"
	"encoding/json"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	ft "github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func get(e *ft.Env, id string) transaction.Transaction {
	return ft.Must(e.Transactions.Get(e.T.Context(), id))(e.T)
}

// state is the sub-status where there is one, and otherwise the status.
func state(t transaction.Transaction) string {
	if t.SubStatus == "" {
		return string(t.Status)
	}
	return string(t.SubStatus)
}

// start pays 200.00 for a new customer, and returns the transaction's id.
func start(e *ft.Env, script ...func(*sandbox.Customer)) string {
	return e.Deposit(e.Payment(greenDot, e.CashIn(e.Customer(script...), greenDot).Instructions.Code, "200")).TransactionID
}

func reviewed(c *sandbox.Customer) { c.Review = true }

func delivery(b sandbox.Behavior) func(*sandbox.Customer) {
	return func(c *sandbox.Customer) { c.Delivery = b }
}

func TestEveryStatusAgainstEveryAction(t *testing.T) {
	const pulled, review, owed, refunded = "processing.fundsPulled", "processing.underReview", "failed.refundPending", "failed.refundCompleted"
	actions := []transaction.Action{"approve", "reject", "complete_refund"}
	table := map[string]struct {
		script func(*sandbox.Customer)
		after  [3]string // empty where it is refused
	}{
		pulled:      {delivery(sandbox.StayPending), [3]string{}},
		review:      {reviewed, [3]string{pulled, owed, ""}},
		"completed": {nil, [3]string{}},
		owed:        {delivery(sandbox.Refuse), [3]string{"", "", refunded}},
		refunded:    {delivery(sandbox.Refuse), [3]string{}},
	}
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		s, ctx := e.Transactions, t.Context()
		for from, row := range table {
			for i, do := range []func(context.Context, string, onramp.Audit) (transaction.Transaction, error){s.Approve, s.Reject, s.CompleteRefund} {
				id := start(e, row.script)
				if e.Wait(0); from == refunded {
					ft.Must(s.CompleteRefund(ctx, id, ft.Operator()))(t)
				}
				ft.Equal(t, "no actor", ft.Fault(do(ctx, id, onramp.Audit{})), "invalid_argument actor")
				ft.Equal(t, "allowed", slices.Contains(ft.Must(s.Allowed(ctx, id))(t), actions[i]), row.after[i] != "")
				got, err := do(ctx, id, ft.Operator())
				if row.after[i] == "" {
					ft.RefusedTransition(t, err, onramp.ResourceTransaction, id, from, string(actions[i]))
					ft.Equal(t, "stored", state(get(e, id)), from)
					continue
				}
				ft.Equal(t, "result", state(ft.Must(got, err)(t)), row.after[i])
				ft.Equal(t, "stored", get(e, id), got)
				events := e.History(id)
				last := events[len(events)-1]
				ft.Equal(t, "audit", onramp.Audit{Actor: last.Actor, Note: last.Note}, ft.Operator())
			}
		}
	})
}

func TestNothingIsDeliveredUntilAReviewEnds(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		id := start(e, reviewed)
		delivered := func() int { return ft.Must(e.World.Tally(t.Context(), get(e, id).CustomerID))(t).Deliveries }
		for _, down := range []bool{true, false, false} {
			ft.Must(0, e.World.SetDown(t.Context(), sandbox.ProviderScreener, down))(t)
			e.Wait(100 * time.Hour)
			ft.Equal(t, "deliveries", delivered(), 0)
		}
		ft.Must(e.Transactions.Approve(t.Context(), id, ft.Operator()))(t)
		e.Wait(0)
		ft.Equal(t, "history", e.Happenings(id), "processing underReview reviewApproved completed")
		ft.Equal(t, "deliveries", delivered(), 1)
	})
}

func TestACustomerSeesNoTraceOfAReview(t *testing.T) {
	stores.InSandbox(t, func(t *testing.T, e *ft.Env) {
		ctx, view := t.Context(), onramp.CustomerView
		held, plain := start(e, reviewed), start(e, delivery(sandbox.StayPending))
		anonymous := regexp.MustCompile(`_[0-9A-Z]{26}`)
		seen := func(id string) string {
			mine := transaction.ListParams{CustomerID: get(e, id).CustomerID, View: view}
			pulled := mine
			pulled.SubStatus = transaction.SubStatusFundsPulled
			return anonymous.ReplaceAllString(string(ft.Must(json.Marshal([]any{
				get(e, id).CustomerView(), ft.Must(e.Transactions.List(ctx, mine))(t), ft.Must(e.Transactions.List(ctx, pulled))(t),
				ft.Must(e.Core.Events(ctx, onramp.EventListParams{ResourceID: id, View: view}))(t),
			}))(t)), "")
		}
		e.Wait(time.Minute)
		ft.Equal(t, "while held", seen(held), seen(plain))
		search := transaction.ListParams{SubStatus: transaction.SubStatusUnderReview}
		ft.Equal(t, "an operator's search", ft.Must(e.Transactions.List(ctx, search))(t).Data, []transaction.Transaction{get(e, held)})
		search.View = view
		ft.Equal(t, "a customer's search", ft.Fault(e.Transactions.List(ctx, search)), "invalid_argument status")

		e.Edit(get(e, plain).CustomerID, delivery(sandbox.Refuse))
		e.Wait(time.Minute)
		for _, step := range []func(context.Context, string, onramp.Audit) (transaction.Transaction, error){e.Transactions.Reject, e.Transactions.CompleteRefund} {
			if ft.Must(step(ctx, held, ft.Operator()))(t).SubStatus == transaction.SubStatusRefundCompleted {
				ft.Must(step(ctx, plain, onramp.Audit{Actor: "someone else"}))(t)
			}
			ft.Equal(t, "once failed", seen(held), seen(plain))
		}
		ft.Equal(t, "traces", regexp.MustCompile(`(?i)review|version|actor|revert`).FindString(seen(held)), "")
		ft.Equal(t, "the operator's view", get(e, held).Failure.Code, transaction.FailureReviewRejected)
	})
}

package world

import (
	"cmp"
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

func operator() onramp.Audit { return onramp.Audit{Actor: "operator"} }

// operate takes something from the top of a queue. So may another operator, at
// the same moment and to the opposite end.
func (w *World) operate(ctx context.Context) {
	pick(w.rand, w.settleDeposit, w.settleDeposit, w.settleDeposit, w.review, w.review, w.handBack, w.reviewCustomer)(ctx)
}

func (w *World) reviewCustomer(context.Context) {
	w.lapses[w.someCustomer()] = pick(w.rand, 0, 0, lapsedKYC, lapsedPhone, lapsedPhone)
}

func (w *World) settleDeposit(ctx context.Context) {
	queue, _ := call(ctx, w, "retail.List", "", func(ctx context.Context, h *Host) (onramp.Page[retail.Deposit], error) {
		return h.Till.List(ctx, retail.ListParams{Status: retail.StatusUnapplied, Paging: onramp.Paging{Limit: 2}})
	})
	if len(queue.Data) == 0 {
		return
	}
	id, name, settle := pick(w.rand, queue.Data...).ID, "retail.Apply", (*retail.Service).Apply
	if w.chance(40) {
		name, settle = "retail.Return", (*retail.Service).Return
	}
	_, _ = w.askTill(ctx, name, id, func(ctx context.Context, h *Host) (retail.Deposit, error) { // it stays in the queue
		return settle(h.Till, ctx, id, operator())
	})
}

const approve = "transaction.Approve"

type decision func(*transaction.Service, context.Context, string, onramp.Audit) (transaction.Transaction, error)

func (w *World) review(ctx context.Context) {
	if w.chance(50) {
		w.decide(ctx, transaction.SubStatusUnderReview, approve, (*transaction.Service).Approve)
	} else {
		w.decide(ctx, transaction.SubStatusUnderReview, "transaction.Reject", (*transaction.Service).Reject)
	}
}

func (w *World) handBack(ctx context.Context) {
	w.decide(ctx, transaction.SubStatusRefundPending, "transaction.CompleteRefund", (*transaction.Service).CompleteRefund)
}

// decide acts on the newest transaction in a queue, and reports whether that worked.
func (w *World) decide(ctx context.Context, queue transaction.SubStatus, name string, act decision) bool {
	page, _ := call(ctx, w, "transaction.List", string(queue), func(ctx context.Context, h *Host) (onramp.Page[transaction.Transaction], error) {
		return h.Transactions.List(ctx, transaction.ListParams{SubStatus: queue, Paging: onramp.Paging{Limit: 1}})
	})
	if len(page.Data) == 0 {
		return false
	}
	id := page.Data[0].ID
	if name == approve {
		w.Books.Enter(Entry{Approved: id})
	}
	t, err := call(ctx, w, name, id, func(ctx context.Context, h *Host) (transaction.Transaction, error) {
		return act(h.Transactions, ctx, id, operator())
	})
	if err == nil {
		w.Books.Enter(Entry{Ack: &Ack{ID: id, Status: cmp.Or(string(t.SubStatus), string(t.Status))}})
	}
	return err == nil
}

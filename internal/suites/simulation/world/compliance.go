package world

import (
	"cmp"
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/transaction"
)

const (
	processing  = transaction.SubStatusFundsPulled
	underReview = transaction.SubStatusUnderReview
	refundOwed  = transaction.SubStatusRefundPending
)

const (
	hold     = transaction.ActionHold
	retry    = transaction.ActionRetry
	approve  = transaction.ActionApprove
	reject   = transaction.ActionReject
	refund   = transaction.ActionCompleteRefund
	freeze   = transaction.ActionFreeze
	unfreeze = transaction.ActionUnfreeze
	reassign = transaction.ActionReassign
)

// workTransaction takes a recent transaction through a few steps. So may
// another operator, at the same moment and to the opposite end.
func (w *World) workTransaction(ctx context.Context) {
	var open []transaction.Transaction
	for _, t := range w.transactions(ctx, "", 4) {
		if t.SubStatus == processing || t.SubStatus == underReview || t.SubStatus == refundOwed {
			open = append(open, t)
		}
	}
	if len(open) == 0 {
		return
	}
	t, ok := pick(w.rand, open...), true
	for steps := pick(w.rand, 1, 2, 3); steps > 0 && ok && t.SubStatus != transaction.SubStatusRefundCompleted; steps-- {
		choices := map[transaction.SubStatus][]transaction.Action{
			processing:  {hold, hold, hold, hold, retry, retry, reassign},
			underReview: {approve, approve, reject, reject, freeze},
			refundOwed:  {refund, refund, freeze},
		}[t.SubStatus]
		if t.Frozen {
			choices = append(choices, unfreeze, unfreeze, unfreeze)
		}
		if len(choices) == 0 { // it has left the queues
			return
		}
		audit, action := operator(), pick(w.rand, choices...)
		audit.Override = (action == reassign || t.Contradiction != nil || t.RefundWarning != "" || t.VoidRefused || !w.Rules.Cancels) && w.chance(50)
		t, ok = w.decide(ctx, action, t.ID, audit)
	}
}

func (w *World) transactions(ctx context.Context, queue transaction.SubStatus, limit int) []transaction.Transaction {
	page, _ := call(ctx, w, "transaction.List", string(queue), func(ctx context.Context, h *Host) (onramp.Page[transaction.Transaction], error) {
		return h.Transactions.List(ctx, transaction.ListParams{SubStatus: queue, Paging: onramp.Paging{Limit: limit}})
	})
	return page.Data
}

// decide takes one action, and reports whether that worked.
func (w *World) decide(ctx context.Context, action transaction.Action, id string, audit onramp.Audit) (transaction.Transaction, bool) {
	if action == approve {
		w.mark(ApprovalSent, id)
	}
	t, err := call(ctx, w, "transaction."+string(action), id, func(ctx context.Context, h *Host) (transaction.Transaction, error) {
		s := h.Transactions
		return map[transaction.Action]func(context.Context, string, onramp.Audit) (transaction.Transaction, error){
			hold: s.Hold, retry: s.Retry, approve: s.Approve, reject: s.Reject, refund: s.CompleteRefund, freeze: s.Freeze, unfreeze: s.Unfreeze,
			reassign: s.Reassign,
		}[action](ctx, id, audit)
	})
	if err == nil {
		w.Books.Enter(Entry{Ack: &Ack{ID: id, Status: cmp.Or(string(t.SubStatus), string(t.Status))}})
	}
	return t, err == nil
}

// approveAll ends every review that is not frozen.
func (w *World) approveAll(ctx context.Context) {
	for _, t := range w.transactions(ctx, underReview, 100) {
		if !t.Frozen {
			w.decide(ctx, approve, t.ID, onramp.Audit{Actor: "operator", Override: t.VoidRefused})
		}
	}
}

// reassignAll gives the former deliverer's work to today's.
func (w *World) reassignAll(ctx context.Context) {
	for _, t := range w.transactions(ctx, processing, 100) {
		if t.Deliverer == "former" {
			w.decide(ctx, reassign, t.ID, onramp.Audit{Actor: "operator", Override: true})
		}
	}
}

// resolveContradictions finds that some shops paid the refund of a purchase that was delivered.
func (w *World) resolveContradictions(ctx context.Context) {
	for _, t := range w.transactions(ctx, "", 100) {
		if t.Contradiction != nil {
			found := transaction.Resolution{RefundPaid: t.RefundPaid || t.SubStatus == transaction.SubStatusRefundCompleted || t.DeliveredAfterFailure && w.chance(50)}
			_, _ = call(ctx, w, "transaction.ResolveContradiction", t.ID, func(ctx context.Context, h *Host) (transaction.Transaction, error) {
				return h.Transactions.ResolveContradiction(ctx, t.ID, found, operator())
			})
		}
	}
}

// refundAll pays the refunds that it can, in the end with the override.
func (w *World) refundAll(ctx context.Context) {
	for _, t := range w.transactions(ctx, refundOwed, 100) {
		for _, override := range []bool{false, false, true} {
			if _, ok := w.decide(ctx, refund, t.ID, onramp.Audit{Actor: "operator", Override: override}); ok || t.Frozen {
				break
			}
		}
	}
}

// checkRetries has a retry, and one round of work on the same host, reach the
// custodian. It needs a calm world whose clocks agree.
func (w *World) checkRetries(ctx context.Context) {
	if w.Rules.Skew > 0 {
		return
	}
	for _, t := range w.transactions(ctx, processing, 1) {
		from := len(w.Books.Marks)
		after, err := call(ctx, w, "transaction.Retry, RunDue", t.ID, func(ctx context.Context, h *Host) (transaction.Transaction, error) {
			if _, err := h.Transactions.Retry(ctx, t.ID, operator()); err != nil {
				return t, err
			}
			_ = h.Core.RunDue(ctx) // Settle reports what fails
			return h.Transactions.Get(ctx, t.ID)
		})
		if err == nil && t.Deliverer == "default" && after.SubStatus == processing && !w.Books.Marks[from:].Has(DeliverCalled, t.ID) {
			w.breach("%s was retried, but the custodian was not asked", t.ID)
		}
	}
}

package hotwallet

import (
	"cmp"
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

const (
	errHalted       = onramp.SafeError("the hot wallet is halted")
	errUnreconciled = onramp.SafeError("the hot wallet is waiting for the receipt of a transaction that was mined")
	errNoRoom       = onramp.SafeError("the hot wallet has as many transfers in flight as it may")
)

// Deliver signs, stores and broadcasts a transfer, and answers Pending until the
// transfer is final. If the wallet cannot send it now, Deliver returns an error
// that says why, and the delivery is not accepted. Either way, the wallet wakes
// the transaction or payout when there is news.
//
// A delivery that can never be paid is Failed only once its key is cancelled, as
// by [Wallet.CancelDelivery].
func (w *Wallet) Deliver(ctx context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	if err := cmp.Or(w.usable(ctx), check.Required("Key", d.Key), check.Number("Amount", d.Amount)); err != nil {
		return transaction.DeliveryResult{}, err
	}
	ctx = kernel.WithoutTx(ctx) // a rollback must never forget a broadcast
	for {
		t, err := w.readTransfer(ctx, d.Key)
		switch {
		case err != nil:
			return transaction.DeliveryResult{}, err
		case t.Outcome == transaction.Delivered:
			return w.repeat(ctx, d, t)
		case w.handsOver(t):
			return w.handOver(ctx, d.Key, func(next *Wallet) (transaction.DeliveryResult, error) { return next.Deliver(ctx, d) })
		}
		// If the key turns out to have been paid meanwhile, the terms have yet to be compared.
		if result, err := w.send(ctx, d, t); result.Outcome != transaction.Delivered {
			return result, err
		}
	}
}

func (w *Wallet) readTransfer(ctx context.Context, key string) (*transfer, error) {
	return write.Read(ctx, w.core, func(u *write.Unit) (*transfer, error) { return w.transfer(u, transferID(key)) })
}

func callerOf(d transaction.Delivery) string { return cmp.Or(d.TransactionID, d.PayoutID) }

// send is Deliver for a transfer that was not yet paid when it was read.
func (w *Wallet) send(ctx context.Context, d transaction.Delivery, t *transfer) (_ transaction.DeliveryResult, err error) {
	if result := t.result(w.id); result.Outcome == transaction.Failed || t.inFlight() && t.Caller == callerOf(d) {
		return result, nil
	}
	if t.inFlight() { // the caller to wake has changed, as it does after a restore
		return w.enqueue(ctx, d, 0, errUnreconciled)
	}
	var plan plan
	if !t.Cancel {
		if plan, err = w.address(ctx, d); err != nil {
			return transaction.DeliveryResult{}, err
		}
	}
	r, err := w.current(ctx, true)
	if err == nil {
		err = r.unreconciled()
	}
	pays := !t.Cancel && plan.failure.Code == ""
	if t.To, t.Amount = plan.to, d.Amount; err == nil && pays {
		err = w.budget(r, w.core.Now()).admit(t)
	}
	if err == nil && pays && d.PayoutID != "" {
		if err := w.yieldToPurchases(ctx, d.Amount); err != nil { // the queue would wake it at once, so it is left to its retries
			return transaction.DeliveryResult{}, err
		}
	}
	if err == nil && pays {
		plan, err = w.simulate(ctx, r, t)
	}
	if err != nil {
		return w.enqueue(ctx, d, 0, err)
	}
	result, err := w.accept(ctx, d, plan)
	if err != nil {
		return w.enqueue(ctx, d, plan.gas, err)
	}
	return result, nil
}

// accept carries out a plan.
func (w *Wallet) accept(ctx context.Context, d transaction.Delivery, plan plan) (transaction.DeliveryResult, error) {
	t, err := w.dispatch(ctx, "hotwallet.Deliver", transferID(d.Key), func(t *transfer) (send bool, err error) {
		t.Caller, t.Queued = callerOf(d), time.Time{}
		switch {
		case t.Outcome != "" && !t.awaitsCancel(w.id), t.inFlight():
		case t.Cancel:
			t.requestCancel(w.id)
		case plan.review != "":
			t.Reverts = 0
		case plan.failure.Code != "":
			t.FailureCode, t.FailureMessage = plan.failure.Code, plan.failure.Message
			t.requestCancel(w.id)
		case plan.gas == 0: // a restore has undone the cancel that the plan was made for
			return false, errUnreconciled
		default:
			t.To, t.Amount, t.Gas, send = plan.to, d.Amount, plan.gas, true
		}
		return send, nil
	})
	switch {
	case err != nil:
		return transaction.DeliveryResult{}, err
	case !t.accepted():
		return transaction.DeliveryResult{Outcome: transaction.NeedsReview, Failure: transaction.Failure{Message: plan.review}}, nil
	}
	return t.result(w.id), nil
}

package hotwallet

import (
	"cmp"
	"context"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

const (
	// queueHead is how many transfers are read beyond those that there is room for.
	queueHead = 32
	// longestQueue bounds how far a poll looks for a transfer that is small enough.
	longestQueue = 10_000
)

// enqueue has a transfer wait for a nonce, and returns why. If the transfer has
// been accepted meanwhile, it answers with that instead.
func (w *Wallet) enqueue(ctx context.Context, d transaction.Delivery, gas uint64, why error) (transaction.DeliveryResult, error) {
	t, err := write.Update(ctx, w.core, "hotwallet.enqueue", func(u *write.Unit) (*transfer, error) {
		t, err := w.transfer(u, transferID(d.Key))
		if err != nil {
			return nil, err
		}
		if !t.accepted() && t.Queued.IsZero() { // what it lacks may have come since an idle wallet's last poll
			if r, err := w.load(u); err == nil && r.PollAt.IsZero() && r.View != nil && r.NodeFailedAt.IsZero() {
				r.PollAt = u.Now.Add(w.config.PollInterval)
				u.Put(r)
			}
		}
		if !t.accepted() {
			born, ok := ids.Transaction.Time(d.TransactionID)
			if !ok {
				born = u.Now
			}
			t.Amount, t.Gas, t.Queued = d.Amount, cmp.Or(gas, t.Gas), cmp.Or(t.Queued, born)
		}
		t.Caller = callerOf(d)
		u.Put(t)
		return t, nil
	})
	if err == nil && t.accepted() {
		return t.result(w.id), nil
	}
	return transaction.DeliveryResult{}, why
}

// wakeQueue wakes as many waiting transfers as the wallet can now send, oldest
// first. One that does not fit lets smaller ones pass, and is a reason for an alert.
func (w *Wallet) wakeQueue(u *write.Unit, r *record, b budget) (woken int, alerts []AlertReason, err error) {
	for limit := max(b.room, 0) + queueHead; ; limit *= 8 {
		queue, last, err := write.Scan[transfer](u, store.Query{Owner: w.id, ByDue: true, Limit: min(limit, longestQueue)})
		if err != nil {
			return 0, nil, err
		}
		for _, t := range queue {
			switch obstacles := b.obstacles(t.Amount, t.Gas); {
			case t.Queued.IsZero(): // woken in an earlier round
				continue
			case w.retired(): // its successor decides
			case len(obstacles) > 0:
				alerts = append(alerts, obstacles...)
				continue
			case b.room <= 0 || !r.reconciled():
				continue
			}
			// It leaves the queue, or one that is on hold would block the head for good.
			b.take(t.Amount, t.Gas)
			t.Queued, woken = time.Time{}, woken+1
			u.Put(t)
			if err := w.wake(u, t); err != nil {
				return 0, nil, err
			}
		}
		if last == "" || limit >= longestQueue || b.room <= 0 || !r.reconciled() || w.retired() || len(b.obstacles(w.smallest(), 0)) > 0 {
			return woken, alerts, nil
		}
	}
}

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

// wait puts a payout in line, and returns why. If the payout has been accepted
// meanwhile, it answers with that instead.
func (w *Wallet) wait(ctx context.Context, d transaction.Delivery, gas uint64, why error) (transaction.DeliveryResult, error) {
	if write.Unanswered(why) {
		w.noteSignerFailure(ctx)
	}
	p, err := write.Update(ctx, w.core, "hotwallet.wait", func(u *write.Unit) (*payout, error) {
		p, err := w.payout(u, payoutID(d.Key))
		if err != nil {
			return nil, err
		}
		if !p.accepted() {
			born, ok := ids.Transaction.Time(d.TransactionID)
			if !ok {
				born = u.Now
			}
			p.Amount, p.Gas, p.Queued = d.Amount, cmp.Or(gas, p.Gas), cmp.Or(p.Queued, born)
		}
		p.TransactionID = d.TransactionID
		u.Put(p)
		return p, nil
	})
	if err == nil && p.accepted() {
		return p.result(), nil
	}
	return transaction.DeliveryResult{}, why
}

// callLine wakes as many waiting payouts as the wallet can now send, oldest
// first. A payout that does not fit raises an alert, and lets smaller ones pass.
func (w *Wallet) callLine(u *write.Unit, r *record) error {
	if r.View == nil { // the store went back to before the first poll
		r.PollAt = u.Now
		return nil
	}
	const lookAhead = 32
	b := w.budget(r, u.Now)
	alerts := w.troubles(r, b, u.Now)
	query := store.Query{Owner: w.id, DueBy: u.Now.AddDate(1, 0, 0), ByDue: true, Limit: max(b.room, 0) + lookAhead}
	line, _, err := write.Scan[payout](u, query)
	if err != nil {
		return err
	}
	for _, p := range line {
		if obstacles := b.obstacles(p.Amount, p.Gas); len(obstacles) > 0 && !p.Cancel {
			alerts = append(alerts, obstacles...)
		} else if b.room > 0 && r.sure() {
			// It leaves the line, or one that is on hold would block the head for good.
			b.take(p.Amount, p.Gas)
			p.Queued = time.Time{}
			u.Put(p)
			if err := w.wake(u, p); err != nil {
				return err
			}
		}
	}
	r.setAlerts(u, alerts)
	r.PollAt = time.Time{}
	if len(r.Slots) > 0 || len(line) > 0 || len(r.Alerts) > 0 {
		r.PollAt = u.Now.Add(w.config.PollInterval)
	}
	return nil
}

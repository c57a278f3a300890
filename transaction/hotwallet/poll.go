package hotwallet

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/write"
)

// idlePoll is how often a wallet that expects no news checks its nonce and balances.
// At eight requests each, that makes 13,824 a day.
const idlePoll = 50 * time.Second

var errTaken = errors.New("another worker has this poll")

// scheduleIdlePoll makes a wallet due when its view has aged. An idle wallet stores
// no due time, or one whose key was retired would be overdue work for ever.
func (w *Wallet) scheduleIdlePoll(ctx context.Context) error {
	now := w.core.Now()
	if wait := time.UnixMilli(w.idleCheckAt.Load()).Sub(now); wait > 0 && wait <= idlePoll {
		return nil
	}
	next, err := write.Update(ctx, w.core, "hotwallet.scheduleIdlePoll", func(u *write.Unit) (time.Time, error) {
		r, err := w.load(u)
		if err != nil {
			return now.Add(idlePoll), err
		}
		postponed := r.PollAt.Sub(now) > w.core.Lease()+clockSkew // by a clock that was fast
		if !postponed && r.View != nil && now.Sub(r.View.At).Abs() < idlePoll {
			return r.View.At.Add(idlePoll), nil
		}
		if postponed || r.PollAt.IsZero() {
			r.PollAt = now
			u.Put(r)
		}
		return now.Add(idlePoll), nil
	})
	w.idleCheckAt.Store(next.UnixMilli())
	return err
}

// poll is the wallet's one piece of due work. Every step checks its findings
// against the records as it commits, so two polls at once do no harm.
func (w *Wallet) poll(ctx context.Context, _ *write.Job[*record]) error {
	// The lease is part of the record, because each transfer rewrites the record.
	_, err := w.update(ctx, "hotwallet.lease", func(u *write.Unit, r *record) error {
		if !write.IsDue(r, u.Now) {
			return errTaken
		}
		r.PollAt = u.Now.Add(w.core.Lease())
		return nil
	})
	if errors.Is(err, errTaken) {
		return nil
	} else if err != nil {
		return err
	}

	fault := w.follow(ctx)
	if fault != nil && ctx.Err() == nil {
		w.core.Log().WarnContext(ctx, "hot wallet could not read the chain, and will try again", "id", w.id, "error", fault)
	}
	ctx, cancel := write.Detach(ctx)
	defer cancel()
	_, err = w.update(ctx, "hotwallet.poll", func(u *write.Unit, r *record) error {
		if fault == nil {
			r.NodeFailedAt = time.Time{}
			return w.review(u, r)
		}
		r.NodeFailedAt, r.PollAt = cmp.Or(r.NodeFailedAt, u.Now), u.Now.Add(w.config.PollInterval)
		if u.Now.Sub(r.NodeFailedAt) >= nodePatience {
			r.PollAt = time.Time{}
			r.raiseAlert(u, AlertNodeDown, write.Describe(fault))
		}
		return nil
	})
	return err
}

// review ends a poll: it wakes the queue, sets the alerts and plans the next poll.
func (w *Wallet) review(u *write.Unit, r *record) error {
	if r.View == nil { // the store went back to before the first poll
		r.PollAt = u.Now
		return nil
	}
	b := w.budget(r, u.Now)
	woken, alerts, err := w.wakeQueue(u, r, b)
	if err != nil {
		return err
	}
	cancels, err := w.queuedCancels(u, 1)
	if err != nil {
		return err
	}
	stranded, err := w.stranded(u)
	if err != nil {
		return err
	}
	if stranded != "" {
		r.raiseAlert(u, AlertStranded, stranded)
		alerts = append(alerts, AlertStranded)
	}
	r.setAlerts(u, append(w.standingAlerts(r, b, u.Now), alerts...))
	r.PollAt = time.Time{}
	if woken > 0 || r.expectsNews(u.Now) || len(cancels) > 0 && r.reconciled() && r.SignerFailedAt.IsZero() && b.admit(cancels[0]) == nil {
		r.PollAt = u.Now.Add(w.config.PollInterval)
	}
	return nil
}

// expectsNews is false for whatever waits for a person or for the market, since
// that can last for days, and hosted nodes charge for each request.
func (r *record) expectsNews(now time.Time) bool {
	return r.Search != nil ||
		slices.ContainsFunc(r.Slots, func(s *slot) bool { return s.Anomaly == "" && !s.late(now) }) ||
		slices.ContainsFunc(r.Watches, func(x *watch) bool { return !x.late(now) })
}

// follow brings the records up to date with the chain, and the node's pool up to
// date with the records.
func (w *Wallet) follow(ctx context.Context) error {
	v, err := w.readView(ctx)
	if err != nil {
		return err
	}
	r, err := w.update(ctx, "hotwallet.observe", func(u *write.Unit, r *record) error { return w.observe(u, r, v) })
	if err != nil {
		return err
	}
	settled, err := w.reconcile(ctx, r)
	r = cmp.Or(settled, r)
	if err := errors.Join(err, w.push(ctx, r)); err != nil {
		return err
	}
	write.LogRetry(ctx, w.core, w.id, w.sendCancels(ctx, r))
	return nil
}

// holderOf reads the transfer that holds a slot, or returns nil if none does now.
func (w *Wallet) holderOf(ctx context.Context, s *slot) (*transfer, error) {
	if s.Transfer == "" {
		return nil, nil
	}
	t, err := write.Read(ctx, w.core, func(u *write.Unit) (*transfer, error) { return write.Follow[transfer](u, s.Transfer) })
	if err != nil || !t.signed() || t.Nonce != s.Nonce {
		return nil, err
	}
	return t, nil
}

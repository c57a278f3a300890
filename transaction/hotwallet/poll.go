package hotwallet

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// idlePoll is how often a wallet with no payouts checks its nonce and balances.
const idlePoll = 30 * time.Second

var errTaken = errors.New("another worker has this poll")

// remind makes an idle wallet due when its view has aged. An idle wallet stores no
// due time, or one whose key was retired would be overdue work for ever.
func (w *Wallet) remind(ctx context.Context) error {
	now := w.core.Now()
	if wait := time.UnixMilli(w.remindAt.Load()).Sub(now); wait > 0 && wait <= idlePoll {
		return nil
	}
	next, err := write.Update(ctx, w.core, "hotwallet.remind", func(u *write.Unit) (time.Time, error) {
		r, err := w.load(u)
		switch {
		case err != nil:
		case r.View != nil && now.Sub(r.View.At).Abs() < idlePoll:
			return r.View.At.Add(idlePoll), nil
		case r.PollAt.IsZero():
			r.PollAt = now
			u.Put(r)
		}
		return now.Add(idlePoll), err
	})
	w.remindAt.Store(next.UnixMilli())
	return err
}

// poll is the wallet's one piece of due work. Every step checks its findings
// against the records as it commits, so two polls at once do no harm.
func (w *Wallet) poll(ctx context.Context, _ *write.Job[*record]) error {
	// The lease is part of the record, because each payout rewrites the record.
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
		if fault != nil {
			r.NodeFailedAt, r.PollAt = cmp.Or(r.NodeFailedAt, u.Now), u.Now.Add(w.config.PollInterval)
			if u.Now.Sub(r.NodeFailedAt) >= nodePatience {
				r.raiseAlert(u, AlertNodeDown, check.Tidy(fault.Error()))
			}
			return nil
		}
		r.NodeFailedAt = time.Time{}
		return w.callLine(u, r)
	})
	return err
}

// follow brings the records up to date with the chain, and the node's pool up to
// date with the records.
func (w *Wallet) follow(ctx context.Context) error {
	v, err := w.look(ctx)
	if err != nil {
		return err
	}
	r, err := w.update(ctx, "hotwallet.observe", func(u *write.Unit, r *record) error { return w.observe(u, r, v) })
	if err != nil {
		return err
	}
	settled, err := w.reconcile(ctx, r)
	return errors.Join(err, w.push(ctx, cmp.Or(settled, r)))
}

// payoutOf reads the payout that holds a slot, or returns nil if none does now.
func (w *Wallet) payoutOf(ctx context.Context, s *slot) (*payout, error) {
	if s.Payout == "" {
		return nil, nil
	}
	p, err := write.Read(ctx, w.core, func(u *write.Unit) (*payout, error) { return write.Follow[payout](u, s.Payout) })
	if err != nil || !p.signed() || p.Nonce != s.Nonce {
		return nil, err
	}
	return p, nil
}

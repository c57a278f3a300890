package hotwallet

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
)

// clockSkew is how far the clocks of two processes may honestly differ.
const clockSkew = time.Minute

// load returns the wallet's record, or a blank one if none is stored yet.
func (w *Wallet) load(u *write.Unit) (*record, error) {
	r, err := write.Find[record](u, w.id)
	switch {
	case err != nil:
		return nil, err
	case r == nil:
		r = &record{ID: w.id, Asset: w.config.Asset.Code, Network: w.config.Asset.Network, Address: w.node.sender, Token: w.node.token}
	case r.Token != w.node.token:
		return nil, check.Unavailable(onramp.SafeError(fmt.Sprintf("key %s pays out token %s: give token %s a key of its own", r.Address, r.Token, w.node.token)))
	}
	w.warmAt.CompareAndSwap(nil, new(r.Next+1))
	if r.Domain != nil {
		w.node.storedDomain.Store(r.Domain)
	}
	r.rewind(u.Now)
	return r, nil
}

// rewind brings back the times that a fast clock has put in the future. Each
// starts a wait, which would otherwise last until that future had come.
func (r *record) rewind(now time.Time) {
	times := []*time.Time{&r.NodeFailedAt, &r.SignerFailedAt}
	for _, s := range r.Slots {
		times = append(times, &s.TakenAt, &s.SentAt, &s.MinedAt, &s.MissingSince, &s.SearchedAt)
	}
	for _, x := range r.Watches {
		times = append(times, &x.Since)
	}
	for i := range r.Alerts {
		times = append(times, &r.Alerts[i].Since)
	}
	for _, t := range times {
		if t.Sub(now) > clockSkew {
			*t = now
		}
	}
}

// update changes the wallet's record, and whatever else decide puts, in one commit.
func (w *Wallet) update(ctx context.Context, operation string, decide func(*write.Unit, *record) error) (*record, error) {
	if !kernel.Joined(ctx) { // the holder of the turn may be waiting for the host's transaction
		select {
		case w.turn <- struct{}{}:
			defer func() { <-w.turn }()
		case <-ctx.Done():
			return nil, check.Unavailable(ctx.Err())
		}
	}
	return w.commit(ctx, operation, decide)
}

// commit is update without waiting for the turn.
func (w *Wallet) commit(ctx context.Context, operation string, decide func(*write.Unit, *record) error) (*record, error) {
	return write.Update(ctx, w.core, operation, func(u *write.Unit) (*record, error) {
		r, err := w.load(u)
		if err != nil {
			return nil, err
		}
		// Whatever changes an idle wallet, a poll follows to act on it.
		r.PollAt = cmp.Or(r.PollAt, u.Now.Add(w.config.PollInterval))
		u.Put(r)
		return r, decide(u, r)
	})
}

// dryRun is update without the commit.
func (w *Wallet) dryRun(ctx context.Context, decide func(*write.Unit, *record) error) (*record, error) {
	return write.Read(ctx, w.core, func(u *write.Unit) (*record, error) {
		r, err := w.load(u)
		if err != nil {
			return nil, err
		}
		return r, decide(u, r)
	})
}

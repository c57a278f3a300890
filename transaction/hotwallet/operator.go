package hotwallet

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
)

// Resume ends a halt. It is refused with [onramp.ErrInvalidTransition] until the
// wallet has adopted, or an operator has dismissed, every unknown transaction.
func (w *Wallet) Resume(ctx context.Context, audit onramp.Audit) (Status, error) {
	return w.operate(ctx, "resume", audit, func(u *write.Unit, r *record) error {
		if i := slices.IndexFunc(r.Slots, (*slot).unexplained); i >= 0 {
			return r.refuse("resume", fmt.Sprintf("the transaction with nonce %d is neither adopted nor dismissed", r.Slots[i].Nonce))
		}
		r.Halted = ""
		r.emit(u, onramp.EventWalletResumed, audit)
		return nil
	})
}

// Dismiss records an operator's finding that an [UnknownTransaction] needs
// nothing from the wallet. A payout that held the nonce is sent again after
// [Wallet.Resume]. So if the wallet could not rule out that the transaction made
// a payment, Dismiss needs the audit's override.
func (w *Wallet) Dismiss(ctx context.Context, nonce uint64, audit onramp.Audit) (Status, error) {
	return w.operate(ctx, "dismiss", audit, func(u *write.Unit, r *record) error {
		s := r.slot(nonce)
		if s == nil || !s.unexplained() {
			return check.Refuse(onramp.ErrNotFound, "nonce", "is not that of an unknown transaction")
		}
		doubt := r.doubtOf(s)
		if doubt == "" {
			return r.refuse("dismiss", "the wallet may yet account for this transaction")
		}
		if doubt.risky() {
			if err := check.Override(audit, doubt.describe()); err != nil {
				return err
			}
		}
		r.Halted = HaltUnknownTransaction // from now on, no receipt can end the halt
		if doubt == doubtVanished {
			// The nonce is free after all, and skipping it would jam the key.
			r.Slots = slices.DeleteFunc(r.Slots, func(s *slot) bool { return s.Nonce >= r.View.Pending && s.Payout == "" })
			r.Next, r.Seen = r.firstFree(), 0
		} else if err := w.settle(u, r, s); err != nil {
			return err
		}
		r.notice(u, 0)
		r.emit(u, onramp.EventWalletDismissed, audit)
		return nil
	})
}

// firstFree is the nonce after all that are settled, in a slot or in the node's pool.
func (r *record) firstFree() uint64 {
	next := max(r.Settled, r.View.Pending)
	if len(r.Slots) > 0 {
		next = max(next, r.Slots[len(r.Slots)-1].Nonce+1)
	}
	return next
}

// operate acts on a halted wallet, in the light of what the node says now.
func (w *Wallet) operate(ctx context.Context, action string, audit onramp.Audit, act func(*write.Unit, *record) error) (Status, error) {
	if err := cmp.Or(w.usable(ctx), check.Operator(audit)); err != nil {
		return Status{}, err
	}
	v, nodeErr := w.look(ctx)
	r, err := w.update(ctx, "hotwallet."+action, func(u *write.Unit, r *record) error {
		err := nodeErr
		if err == nil {
			err = w.observe(u, r, v)
		}
		switch {
		case r.Halted == "":
			return r.refuse(action, "the wallet is not halted")
		case err != nil:
			return check.Unavailable(err)
		}
		r.PollAt = u.Now
		return act(u, r)
	})
	if err != nil {
		return Status{}, err
	}
	return r.status(), nil
}

func (r *record) refuse(action, why string) error {
	cause := &onramp.TransitionError{Resource: onramp.ResourceWallet, ID: r.ID, Status: cmp.Or(string(r.Halted), "running"), Action: action}
	return &onramp.Error{Code: onramp.ErrInvalidTransition, Message: why, Err: cause}
}

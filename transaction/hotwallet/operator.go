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
// nothing from the wallet. A transfer that held the nonce is sent again after
// [Wallet.Resume]. So if the wallet could not rule out that the transaction made
// a payment, Dismiss needs the audit's override.
func (w *Wallet) Dismiss(ctx context.Context, nonce uint64, audit onramp.Audit) (Status, error) {
	return w.operate(ctx, "dismiss", audit, func(u *write.Unit, r *record) error {
		s := r.slot(nonce)
		if s == nil || !s.unexplained() {
			return check.Refuse(onramp.ErrNotFound, "nonce", "is not that of an unknown transaction")
		}
		anomaly := r.anomalyOf(s)
		if anomaly == "" {
			return r.refuse("dismiss", "the wallet may yet account for this transaction")
		}
		if anomaly.risky() {
			if err := check.Override(audit, anomaly.describe()); err != nil {
				return err
			}
		}
		r.Halted = HaltUnknownTransaction // from now on, no receipt can end the halt
		if anomaly == anomalyVanished {
			// The nonce is free after all, and skipping it would jam the key.
			r.Slots = slices.DeleteFunc(r.Slots, func(s *slot) bool { return s.Nonce >= r.View.Pending && s.Transfer == "" })
			r.Next, r.Seen = r.firstFree(), 0
		} else if err := w.settle(u, r, s); err != nil {
			return err
		}
		r.noteNonces(u, 0)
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
	if _, err := w.refresh(ctx, true); err != nil {
		return Status{}, err
	}
	return w.commands.Do(ctx, "hotwallet."+action, w.id, action, func(u *write.Unit, r *record) error {
		r.PollAt = u.Now
		u.Put(r)
		return act(u, r)
	})
}

func permit(_ *write.Unit, r *record, action string) error {
	if r.Halted == "" || r.View == nil {
		return r.refuse(action, "the wallet is not halted")
	}
	return nil
}

func (r *record) refuse(action, why string) error {
	cause := &onramp.TransitionError{Resource: onramp.ResourceWallet, ID: r.ID, Status: cmp.Or(string(r.Halted), "running"), Action: action}
	return &onramp.Error{Code: onramp.ErrInvalidTransition, Message: why, Err: cause}
}

package hotwallet

import (
	"context"
	"time"

	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/write"
)

// dispatch lets decide change a transfer, and sends the transfer if decide says
// so. One commit binds the key to a nonce and stores the signed bytes, so there
// is never a nonce without a transaction to fill it.
//
// It does nothing if the chain shows a transaction that the records lack. It asks
// each time, since a store can fail over to a copy that is a moment behind while
// the process runs on.
func (w *Wallet) dispatch(ctx context.Context, operation, id string, decide func(*transfer) (send bool, err error)) (t *transfer, err error) {
	count, err := w.node.nonce(ctx, "pending")
	if err != nil {
		return nil, err
	}
	var send bool
	r, err := w.update(ctx, operation, func(u *write.Unit, r *record) (err error) {
		if !r.fresh(u.Now) {
			return errUnreconciled
		}
		if r.noteNonces(u, count); !r.reconciled() {
			return nil // commit the halt
		}
		if t, err = w.transfer(u, id); err != nil {
			return err
		}
		u.Put(t)
		t.failIfCancelled(w.id)
		if send, err = decide(t); !send {
			return err
		}
		return w.bind(u, r, t)
	})
	if write.Unanswered(err) {
		w.noteSignerFailure(ctx)
	}
	if err == nil {
		err = r.unreconciled()
	}
	if err == nil && send {
		// Whatever the node answers, the worker sends the bytes until they are mined.
		write.LogRetry(ctx, w.core, t.Caller, w.node.broadcast(ctx, t.last().Raw))
	}
	return t, err
}

// bind gives a transfer the next nonce, and signs its payment or its cancel.
func (w *Wallet) bind(u *write.Unit, r *record, t *transfer) error {
	b := w.budget(r, u.Now)
	if err := b.admit(t); err != nil {
		return err
	}
	if t.Nonce = r.Next; !w.warm(r) {
		// The bytes must differ from any that a restore forgot, or their receipt would prove nothing.
		t.Gas += uint64(w.core.IDs().Version()) % 4096
	}
	a, err := w.attempt(u.Context(), r, t, b.fees)
	if err != nil {
		return err
	}
	s := &slot{Nonce: t.Nonce, Transfer: t.ID, Reserve: b.fees.cost(t.Gas), TakenAt: u.Now, SentAt: u.Now}
	if !t.Cancel {
		s.Amount, s.Payout = t.Amount, t.Caller != "" && !ids.Transaction.Matches(t.Caller)
	}
	t.Attempts = []attempt{a}
	r.Slots, r.Next, r.SignerFailedAt = append(r.Slots, s), r.Next+1, time.Time{}
	return nil
}

// warm reports whether a nonce that was taken since this process started has been
// mined. Until then the wallet sends one transaction at a time. A restore and a
// lagging node can hide used nonces together: a transaction with the first of
// them is never mined, but one further on might be, and pay a second time.
func (w *Wallet) warm(r *record) bool { return r.Confirmed >= *w.warmAt.Load() }

// attempt signs the transfer's payment, or its cancel if that was asked for.
func (w *Wallet) attempt(ctx context.Context, r *record, t *transfer, fees fees) (a attempt, err error) {
	a = attempt{Intent: w.intent(r, t), Fees: fees, At: w.core.Now(), Height: r.View.Height}
	var signature []byte
	if a.Intent.Authorized {
		if signature, err = w.authorize(ctx, *r.Domain, a.Intent); err != nil {
			return a, err
		}
	}
	tx := unsignedTx{chainID: r.View.ChainID, nonce: t.Nonce, gas: t.Gas, fees: fees}
	tx.to, tx.data = w.node.call(a.Intent, signature)
	a.Raw, err = w.sign(ctx, tx)
	return a, err
}

// intent is what the transfer's next attempt does. The attempts for one nonce are
// all of one sort, since a plain payment would leave an authorization usable.
func (w *Wallet) intent(r *record, t *transfer) intent {
	i := intent{Transfer: t.ID, Cancel: t.Cancel, Authorized: r.authorizes()}
	if t.signed() {
		i.Authorized = t.last().Intent.Authorized
	}
	if !i.Cancel {
		i.To, i.Units = t.To, t.Amount.Shift(w.config.Asset.Decimals)
	}
	if !i.Cancel && i.Authorized {
		i.ValidBefore = unix(r.View.Time.Add(authorizationLifetime))
	}
	return i
}

package hotwallet

import (
	"cmp"
	"context"
	"errors"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// FindDelivery returns what became of a key, or [onramp.ErrNotFound] if no wallet
// has accepted it. While the wallet is halted, or cannot check its records against
// the chain, FindDelivery returns another error.
func (w *Wallet) FindDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	if err := cmp.Or(w.usable(ctx), check.Required("key", key)); err != nil {
		return transaction.DeliveryResult{}, err
	}
	ctx = kernel.WithoutTx(ctx)
	t, err := w.lookUp(ctx, key)
	switch {
	case err != nil:
		return transaction.DeliveryResult{}, check.Unavailable(err)
	case w.handsOver(t):
		return w.config.Successor.FindDelivery(ctx, key)
	case !t.accepted():
		return transaction.DeliveryResult{}, check.Refuse(onramp.ErrNotFound, "key", "no such transfer")
	}
	return t.result(w.id), nil
}

// lookUp returns a key's transfer, once the chain shows nothing that the records lack.
func (w *Wallet) lookUp(ctx context.Context, key string) (t *transfer, err error) {
	r, err := w.current(ctx, false)
	if err != nil {
		return nil, err
	}
	if err := r.unreconciled(); err != nil {
		return nil, err
	}
	count, err := w.node.nonce(ctx, "pending")
	if err != nil {
		return nil, err
	}
	if _, err := w.dryRun(ctx, func(u *write.Unit, r *record) (err error) {
		r.skipTo(w.config.FirstNonce)
		if r.noteNonces(u, count); !r.reconciled() {
			return r.unreconciled()
		}
		if t, err = w.transfer(u, transferID(key)); err == nil {
			t.failIfCancelled(w.id)
		}
		return err
	}); err != nil || t.accepted() || !r.authorizes() {
		return t, err
	}
	// A stranger may have carried an authorization that a restore forgot, which takes none of the key's nonces.
	if used, err := w.node.authorizationUsed(ctx, "latest", t.ID); !used {
		return t, err
	}
	_, err = w.update(ctx, "hotwallet.lookUp", func(u *write.Unit, r *record) (err error) {
		if t, err = w.transfer(u, transferID(key)); err == nil && !t.accepted() {
			r.startWatch(t, 0, u.Now)
			u.Put(t)
		}
		return err
	})
	return t, err
}

// CancelDelivery stops a delivery for good. The worker puts the cancel on the
// chain, even for a key that the wallet has never seen: a restore can forget both
// that a key was signed and that it was cancelled. The answer is Pending until
// the cancel or a payment is final. It is an error whenever that of
// [Wallet.FindDelivery] would be.
func (w *Wallet) CancelDelivery(ctx context.Context, key string) (transaction.DeliveryResult, error) {
	if err := cmp.Or(w.usable(ctx), check.Required("key", key)); err != nil {
		return transaction.DeliveryResult{}, err
	}
	ctx = kernel.WithoutTx(ctx)
	t, err := w.readTransfer(ctx, key)
	if err == nil && w.handsOver(t) {
		return w.handOver(ctx, key, func(next *Wallet) (transaction.DeliveryResult, error) { return next.CancelDelivery(ctx, key) })
	}
	if err == nil {
		_, err = w.current(ctx, true)
	}
	if err == nil {
		t, err = w.dispatch(ctx, "hotwallet.CancelDelivery", t.ID, func(t *transfer) (bool, error) {
			t.requestCancel(w.id)
			return false, nil
		})
	}
	if err != nil {
		return transaction.DeliveryResult{}, check.Unavailable(err)
	}
	return t.result(w.id), nil
}

// sendCancels signs the cancels that wait for a nonce, ahead of any payment.
func (w *Wallet) sendCancels(ctx context.Context, r *record) error {
	b := w.budget(r, w.core.Now())
	if b.room <= 0 || !r.reconciled() {
		return nil
	}
	queued, err := write.Read(ctx, w.core, func(u *write.Unit) ([]*transfer, error) { return w.queuedCancels(u, b.room) })
	for _, t := range queued {
		if b.admit(t) != nil { // an alert says why
			break
		}
		gas, err := w.estimate(ctx, r, t)
		if err == nil {
			_, err = w.dispatch(ctx, "hotwallet.cancel", t.ID, func(t *transfer) (bool, error) {
				if t.Wallet != w.id || !t.cancelQueued() {
					return false, errSuperseded
				}
				t.Gas = gas
				return true, nil
			})
		}
		if err != nil && !errors.Is(err, errSuperseded) {
			return err
		}
	}
	return err
}

func (w *Wallet) queuedCancels(u *write.Unit, limit int) ([]*transfer, error) {
	queued, _, err := write.Scan[transfer](u, store.Query{Owner: w.id, Statuses: []string{statusCancelling}, Limit: limit})
	return queued, err
}

package hotwallet

import (
	"cmp"
	"context"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

// FindDelivery returns what became of a key, or [onramp.ErrNotFound] if the
// wallet has not accepted it. While the wallet is halted, or cannot check its
// nonce against the chain, FindDelivery returns another error.
func (w *Wallet) FindDelivery(ctx context.Context, key string) (result transaction.DeliveryResult, err error) {
	if err := cmp.Or(w.usable(ctx), check.Required("key", key)); err != nil {
		return result, err
	}
	ctx = kernel.WithoutTx(ctx)
	r, err := w.current(ctx, false)
	if err != nil {
		return result, err
	}
	if err := r.doubts(); err != nil {
		return result, check.Unavailable(err)
	}
	count, err := w.node.nonce(ctx, "pending")
	if err != nil {
		return result, check.Unavailable(err)
	}
	_, err = w.suppose(ctx, func(u *write.Unit, r *record) error {
		r.skipTo(w.config.FirstNonce)
		if r.notice(u, count); !r.sure() {
			return check.Unavailable(r.doubts())
		}
		p, err := w.payout(u, payoutID(key))
		if err != nil {
			return err
		}
		if p.failIfCancelled(); !p.accepted() {
			return check.Refuse(onramp.ErrNotFound, "key", "no such payout")
		}
		result = p.result()
		return nil
	})
	return result, err
}

// CancelDelivery stops a payout for good. If nothing is signed, it answers Failed
// at once. Otherwise the worker replaces the transfer with an empty transaction,
// and the answer is Pending until one of the two is final. It returns an error
// whenever [Wallet.FindDelivery] would.
func (w *Wallet) CancelDelivery(ctx context.Context, key string) (result transaction.DeliveryResult, err error) {
	if err := cmp.Or(w.usable(ctx), check.Required("key", key)); err != nil {
		return result, err
	}
	ctx = kernel.WithoutTx(ctx)
	if _, err := w.current(ctx, true); err != nil {
		return result, err
	}
	err = w.surely(ctx, "hotwallet.CancelDelivery", key, func(_ *write.Unit, _ *record, p *payout) error {
		p.Cancel = p.Cancel || p.Outcome == ""
		p.failIfCancelled()
		result = p.result()
		return nil
	})
	if err != nil {
		return transaction.DeliveryResult{}, check.Unavailable(err)
	}
	return result, nil
}

// surely changes a key's payout, but only if the chain shows no transaction that
// the records lack. It asks each time, since a store can fail over to a copy that
// is a moment behind while the process runs on.
func (w *Wallet) surely(ctx context.Context, operation, key string, decide func(*write.Unit, *record, *payout) error) error {
	count, err := w.node.nonce(ctx, "pending")
	if err != nil {
		return err
	}
	r, err := w.update(ctx, operation, func(u *write.Unit, r *record) error {
		if !r.View.fresh(u.Now) {
			return errUnsure
		}
		if r.notice(u, count); !r.sure() {
			return nil // commit the halt
		}
		p, err := w.payout(u, payoutID(key))
		if err != nil {
			return err
		}
		u.Put(p)
		return decide(u, r, p)
	})
	if err != nil {
		return err
	}
	return r.doubts()
}

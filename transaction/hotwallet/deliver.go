package hotwallet

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

var (
	errHalted = errors.New("the hot wallet is halted")
	errUnsure = errors.New("the hot wallet is waiting for the receipt of a transaction that was mined")
	errNoRoom = errors.New("the hot wallet has as many payouts in flight as it may")
)

// Deliver signs, stores and broadcasts a transfer, and answers Pending until the
// transfer is final. If the wallet cannot send it now, Deliver returns an error
// that says why, and the payout is not accepted. Either way, the wallet wakes
// the transaction when there is news.
func (w *Wallet) Deliver(ctx context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	if err := cmp.Or(w.usable(ctx), check.Required("Key", d.Key), check.Number("Amount", d.Amount)); err != nil {
		return transaction.DeliveryResult{}, err
	}
	ctx = kernel.WithoutTx(ctx) // a rollback must never forget a broadcast
	for {
		p, err := write.Read(ctx, w.core, func(u *write.Unit) (*payout, error) { return w.payout(u, payoutID(d.Key)) })
		if err != nil {
			return transaction.DeliveryResult{}, err
		}
		if p.Outcome == transaction.Delivered {
			return w.repeat(ctx, d, p)
		}
		// If the key turns out to have been paid meanwhile, the terms have yet to be compared.
		if result, err := w.send(ctx, d, p); result.Outcome != transaction.Delivered {
			return result, err
		}
	}
}

// send is Deliver for a payout that was not yet paid when it was read.
func (w *Wallet) send(ctx context.Context, d transaction.Delivery, p *payout) (_ transaction.DeliveryResult, err error) {
	if p.accepted() && (p.Outcome != "" || p.TransactionID == d.TransactionID) {
		return p.result(), nil
	}
	if p.accepted() { // the transaction to wake has changed, as it does after a restore
		return w.wait(ctx, d, 0, errUnsure)
	}
	var plan plan
	if !p.Cancel {
		if plan, err = w.address(ctx, d); err != nil {
			return transaction.DeliveryResult{}, err
		}
	}
	r, err := w.current(ctx, true)
	if err == nil {
		err = r.doubts()
	}
	if err == nil && !p.Cancel && plan.failure == "" {
		p.To, p.Amount = plan.to, d.Amount
		if err = w.admit(r, p, w.core.Now()); err == nil {
			plan, err = w.simulate(ctx, r.View, p)
		}
	}
	if err != nil {
		return w.wait(ctx, d, 0, err)
	}
	result, err := w.accept(ctx, d, plan)
	if err != nil {
		return w.wait(ctx, d, plan.gas, err)
	}
	return result, nil
}

// admit says why a payout has to wait, or returns nil. It asks the node nothing,
// so a long line of payouts costs no requests.
func (w *Wallet) admit(r *record, p *payout, now time.Time) error {
	b := w.budget(r, now)
	if obstacles := b.obstacles(p.Amount, p.Gas); len(obstacles) > 0 {
		return errors.New(obstacles[0].describe())
	}
	if b.room <= 0 {
		return errNoRoom
	}
	return nil
}

// accept carries out a plan. One commit binds the key to a nonce and stores the
// signed bytes, so there is never a nonce without a transaction to fill it.
func (w *Wallet) accept(ctx context.Context, d transaction.Delivery, plan plan) (result transaction.DeliveryResult, err error) {
	var raw []byte
	err = w.surely(ctx, "hotwallet.Deliver", d.Key, func(u *write.Unit, r *record, p *payout) (err error) {
		raw, p.TransactionID, p.Queued = nil, d.TransactionID, time.Time{}
		switch p.failIfCancelled(); {
		case p.accepted():
		case plan.review != "":
			p.Reverts = 0
			result = transaction.DeliveryResult{Outcome: transaction.NeedsReview, Failure: transaction.Failure{Message: plan.review}}
			return nil
		case plan.failure != "":
			p.fail(plan.failure, plan.message)
		case plan.gas == 0: // a restore has undone the cancel that the plan was made for
			return errUnsure
		default:
			p.To, p.Amount, p.Gas = plan.to, d.Amount, plan.gas
			if err := w.admit(r, p, u.Now); err != nil {
				return err
			}
			if raw, err = w.bind(u, r, p); err != nil {
				return err
			}
		}
		result = p.result()
		return nil
	})
	if err == nil && raw != nil {
		// Whatever the node answers, the worker sends the bytes until they are mined.
		write.LogRetry(ctx, w.core, d.TransactionID, w.node.broadcast(ctx, raw))
	}
	return result, err
}

// bind gives a payout the next nonce, and returns its signed transfer.
func (w *Wallet) bind(u *write.Unit, r *record, p *payout) ([]byte, error) {
	fees, _ := w.config.market(r.View)
	p.Nonce = r.Next
	a, err := w.attempt(u.Context(), r.View, p, fees)
	if err != nil {
		return nil, err
	}
	p.Attempts = []attempt{a}
	r.Slots = append(r.Slots, &slot{Nonce: p.Nonce, Payout: p.ID, Amount: p.Amount, Reserve: fees.cost(p.Gas), TakenAt: u.Now, SentAt: u.Now})
	r.Next, r.SignerFailedAt = r.Next+1, time.Time{}
	return a.Raw, nil
}

// attempt signs the payout's transfer, or its cancel if that was asked for.
func (w *Wallet) attempt(ctx context.Context, v *view, p *payout, fees fees) (attempt, error) {
	tx := unsignedTx{chainID: v.ChainID, nonce: p.Nonce, gas: p.Gas, fees: fees}
	tx.to, tx.data = w.node.call(w.intent(p, p.Cancel))
	raw, err := w.sign(ctx, tx)
	return attempt{Raw: raw, Cancel: p.Cancel, Fees: fees, At: w.core.Now(), Height: v.Height}, err
}

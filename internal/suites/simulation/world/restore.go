package world

import (
	"context"
	"errors"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// Recover follows the restore runbook, once the store has gone back to a backup.
// Refunded is the cash that operators had handed back, by the events that they kept.
func (w *World) Recover(ctx context.Context, refunded map[Slip]bool) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.restored = true
	w.pause(ctx, onramp.PauseDeliveries)
	payments := slices.DeleteFunc(slices.Clone(w.Books.Payments), func(p *Payment) bool { return !p.Taken })
	w.rand.Shuffle(len(payments), func(i, j int) { payments[i], payments[j] = payments[j], payments[i] })
	for _, p := range payments {
		_ = w.report(ctx, p) // the world is calm
	}
	if w.chance(50) { // before the screener clears anything
		w.redoRefunds(ctx, refunded)
	}
	err := w.runDue(ctx)
	w.redoRefunds(ctx, refunded)
	w.resumeAll(ctx)
	for _, d := range w.unapplied(ctx, 100) {
		w.recoverDeposit(ctx, d, refunded[SlipOf(d)])
	}
	w.reuseCardPayments(ctx)
	return errors.Join(err, w.passDay(ctx), w.redoPayouts(ctx))
}

func (w *World) redoRefunds(ctx context.Context, refunded map[Slip]bool) {
	for _, t := range w.transactions(ctx, "", 100) {
		d, _ := call(ctx, w, "retail.Get", t.DepositID, func(ctx context.Context, h *Host) (retail.Deposit, error) {
			return h.Till.Get(ctx, t.DepositID)
		})
		// An operator also tries to refund what must not be.
		if t.Status != transaction.StatusCompleted && (refunded[SlipOf(d)] || t.SubStatus == underReview || w.chance(30)) {
			for _, action := range []transaction.Action{unfreeze, hold, reject} {
				w.decide(ctx, action, t.ID, operator())
			}
			w.decide(ctx, refund, t.ID, onramp.Audit{Actor: "operator", Override: true})
		}
	}
}

// recoverDeposit hands cash back, or buys with it on the terms of a new cash-in.
func (w *World) recoverDeposit(ctx context.Context, d retail.Deposit, refunded bool) {
	if refunded || w.chance(50) {
		if err := w.returnDeposit(ctx, d, refunded && !d.Returning); refunded || !errors.Is(err, onramp.ErrAlreadyDelivered) {
			return
		}
	}
	owner := w.Books.paymentOf(d).Ticket
	params := w.cashInParams(owner.Customer, owner.Network)
	created, err := call(ctx, w, "cashin.Create", params.IdempotencyKey, func(ctx context.Context, h *Host) (cashin.CashIn, error) {
		return h.CashIns.Create(ctx, params)
	})
	if owner.Resource = created.ID; err == nil {
		w.applyToOwner(ctx, d.ID, owner)
	}
}

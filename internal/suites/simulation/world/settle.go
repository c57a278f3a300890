package world

import (
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
)

// Settle is what follows once the faults have stopped: the tills empty their
// outbox, operators lift the pauses and approve what is held, days pass with a
// worker running, the networks settle, and refunds are paid. What is frozen stays frozen.
func (w *World) Settle(ctx context.Context) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.resumeAll(ctx)
	w.checkRetries(ctx)
	w.settling = true
	for _, m := range w.outbox {
		if errors.Is(m.send(ctx, m.payment), onramp.ErrUnavailable) {
			_ = m.send(ctx, m.payment) // cash that still goes unreported fails the audit
		}
	}
	var errs []error
	for day := range 3 {
		if day == 1 && w.Rules.Settlements {
			errs = append(errs, w.reconcileAll(ctx))
		}
		if day == 2 {
			w.refundAll(ctx)
			w.resolveContradictions(ctx)
			w.resolveVoid(ctx)
		}
		w.settleCards(ctx)
		errs = append(errs, w.passDay(ctx))
	}
	return errors.Join(errs...)
}

// Sweep does the work that other instances' workers made due during Settle's last
// RunDue, such as booking a delivery that had only just been committed. It
// first waits until the slowest clock has reached the dates that the fastest gave.
func (w *World) Sweep(ctx context.Context) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	var err error
	if w.sweeping = true; w.Rules.Payouts { // the last fees are added up, and then paid
		err = errors.Join(w.passDay(ctx), w.passDay(ctx))
	}
	w.stage.Skip(2 * w.Rules.Skew)
	return errors.Join(err, w.runDue(ctx))
}

func (w *World) passDay(ctx context.Context) error {
	w.approveAll(ctx)
	w.reassignAll(ctx)
	w.approvePayouts(ctx)
	w.stage.Skip(20 * time.Hour)
	return w.runDue(ctx)
}

func (w *World) runDue(ctx context.Context) error {
	_, err := call(ctx, w, "RunDue", "", func(ctx context.Context, h *Host) (bool, error) { return true, h.Core.RunDue(ctx) })
	return err
}

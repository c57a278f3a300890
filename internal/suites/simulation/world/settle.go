package world

import (
	"context"
	"errors"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/transaction"
)

// Settle is what follows once the faults have stopped: the tills empty their
// outbox, operators approve what is held, and days pass with a worker running.
func (w *World) Settle(ctx context.Context) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.settling = true
	for _, m := range w.outbox {
		if errors.Is(m.send(ctx, m.payment), onramp.ErrUnavailable) {
			_ = m.send(ctx, m.payment) // cash that still goes unreported fails the audit
		}
	}
	var errs []error
	for range 3 {
		for held := w.Rules.Screener; held; {
			held = w.decide(ctx, transaction.SubStatusUnderReview, approve, (*transaction.Service).Approve)
		}
		w.settleCards(ctx)
		w.stage.Skip(20 * time.Hour)
		_, err := call(ctx, w, "RunDue", "", func(ctx context.Context, h *Host) (bool, error) { return true, h.Core.RunDue(ctx) })
		errs = append(errs, err)
	}
	return errors.Join(errs...)
}

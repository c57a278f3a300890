package world

import (
	"context"
	"time"

	"github.com/onramp/onramp/ledger"
)

// closeBooks is an accountant who asks for the balances of a moment ago, and
// keeps them if they are said to be complete.
func (w *World) closeBooks(ctx context.Context) {
	// By the slowest clock too, the instant is in the past.
	at := w.stage.Now().Add(-w.Rules.Skew - time.Millisecond)
	balances, err := call(ctx, w, "Balances", "", func(ctx context.Context, h *Host) (ledger.Balances, error) {
		return h.Ledger.Balances(ctx, ledger.BalancesParams{At: at})
	})
	if err == nil && balances.Complete {
		w.Books.Closings = append(w.Books.Closings, balances)
	}
}

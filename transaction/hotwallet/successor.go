package hotwallet

import (
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

const (
	// strandedAfter is how long a key with transfers in flight may go without a poll.
	strandedAfter = 5 * time.Minute
	mostWallets   = 100
)

func (w *Wallet) retired() bool { return w.config.Successor != nil }

// handsOver reports whether a retired wallet leaves a transfer to its successor.
// It keeps only what it has in flight, and what it has brought to an outcome.
func (w *Wallet) handsOver(t *transfer) bool {
	return w.retired() && t.Outcome != transaction.Delivered && !t.Cancels[w.id] && (!t.inFlight() || t.Wallet != w.id)
}

// handOver asks the successor, once the chain shows that the retired key has not
// paid. The two share the transfer's record, so a process that still sends from
// the old key cannot pay it as well.
func (w *Wallet) handOver(ctx context.Context, key string, ask func(*Wallet) (transaction.DeliveryResult, error)) (transaction.DeliveryResult, error) {
	t, err := w.readTransfer(ctx, key)
	if err == nil && t.Wallet == w.id {
		t, err = w.lookUp(ctx, key)
	}
	if err == nil && t.awaitsCancel(w.id) && !t.inFlight() { // the old key may have no gas left
		_, err = write.Update(ctx, w.core, "hotwallet.handOver", func(u *write.Unit) (*transfer, error) {
			t, err := w.transfer(u, t.ID)
			if err == nil && t.awaitsCancel(w.id) && !t.inFlight() {
				delete(t.Cancels, w.id)
				t.requestCancel(w.config.Successor.id)
				u.Put(t)
			}
			return t, err
		})
	}
	if err != nil {
		return transaction.DeliveryResult{}, check.Unavailable(err)
	}
	return ask(w.config.Successor)
}

// stranded describes another key of this token that has transfers in flight, and
// that no process follows. It returns "" if there is none.
func (w *Wallet) stranded(u *write.Unit) (string, error) {
	wallets, _, err := write.Scan[record](u, store.Query{Limit: mostWallets})
	for _, other := range wallets {
		if other.ID != w.id && other.Token == w.node.token && other.Network == w.config.Asset.Network &&
			other.inFlight() > 0 && other.View != nil && other.NodeFailedAt.IsZero() && u.Now.Sub(other.View.At) >= strandedAfter {
			return fmt.Sprintf("key %s has transfers in flight, and no process runs its wallet", other.Address), nil
		}
	}
	return "", err
}

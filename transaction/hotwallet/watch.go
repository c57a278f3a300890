package hotwallet

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

// firstDepth is how many of the latest blocks are searched first for an authorization's use.
const firstDepth = 1024

// watch follows an authorization that the wallet's own transaction did not use.
// A stranger may have submitted it, or may yet. So its transfer stays pending,
// neither reviewed nor failed, until the use is final or the signature has expired.
type watch struct {
	Transfer    string          `json:"transfer"`
	Amount      decimal.Decimal `json:"amount,omitzero"`
	ValidBefore uint64          `json:"validBefore,omitempty"`
	Since       time.Time       `json:"since"`
	// Scan looks for the use among the latest Depth blocks. Each scan that finds
	// nothing is followed by a deeper one.
	Scan  logScan `json:"scan,omitzero"`
	Depth uint64  `json:"depth,omitempty"`
}

// watchFinding is what one poll learned about a watch, whose scan it has moved on.
type watchFinding struct {
	watch
	used bool
	// use is nil unless it is final.
	use *receipt
}

func (r *record) watchOf(transferID string) *watch {
	if i := slices.IndexFunc(r.Watches, func(x *watch) bool { return x.Transfer == transferID }); i >= 0 {
		return r.Watches[i]
	}
	return nil
}

func (r *record) startWatch(t *transfer, validBefore uint64, now time.Time) {
	x := r.watchOf(t.ID)
	if x == nil {
		x = &watch{Transfer: t.ID, Amount: t.Amount, Since: now}
		r.Watches, t.Watches, t.Queued = append(r.Watches, x), t.Watches+1, time.Time{}
	}
	x.ValidBefore = max(x.ValidBefore, validBefore)
}

// followWatches ends the watches whose authorization is used or has expired.
func (w *Wallet) followWatches(ctx context.Context, r *record, f finality) error {
	if len(r.Watches) == 0 {
		return nil
	}
	// What is unused at this block was unused at the finalized one.
	height := max(r.View.Height, f.finalized.Height)
	// An upgrade of the token that changed its domain would explain a revert too.
	domain, err := w.node.domain(ctx, at(height))
	if err != nil {
		return err
	}
	var findings []watchFinding
	var fault error
	for _, x := range r.Watches {
		found := watchFinding{watch: *x}
		if found.used, err = w.node.authorizationUsed(ctx, at(height), x.Transfer); err != nil {
			fault = err
			break
		}
		if found.used {
			found.use, err = w.node.findUse(ctx, &found.watch, f, height)
			fault = cmp.Or(fault, err)
		}
		findings = append(findings, found)
	}
	_, err = w.update(ctx, "hotwallet.watch", func(u *write.Unit, r *record) error {
		r.Domain = &domain
		for _, found := range findings {
			if err := w.unlessDamaged(w.concludeWatch(u, r, found, f)); err != nil {
				return err
			}
		}
		return nil
	})
	return cmp.Or(err, fault)
}

func (w *Wallet) concludeWatch(u *write.Unit, r *record, found watchFinding, f finality) error {
	x := r.watchOf(found.Transfer)
	if x == nil || r.View == nil {
		return nil
	}
	x.Scan, x.Depth = found.Scan, found.Depth
	t, err := write.Follow[transfer](u, x.Transfer)
	if err != nil {
		return err
	}
	expired := !found.used && unix(f.finalized.Time) >= x.ValidBefore
	switch {
	case t.Outcome == transaction.Delivered:
	case found.use != nil:
		w.credit(r, t, found.use, found.use.Intent.To != t.To)
	case !expired:
		return nil
	}
	r.Watches, t.Watches = slices.DeleteFunc(r.Watches, func(other *watch) bool { return other == x }), t.Watches-1
	return w.release(u, t)
}

// findUse returns the final receipt that used an authorization, or nil if there
// is none yet. Only the token's log says whether that was a payment or a cancel.
func (n *node) findUse(ctx context.Context, x *watch, f finality, height uint64) (*receipt, error) {
	if x.Scan.finished() {
		x.Depth = min(max(4*x.Depth, firstDepth), height)
		x.Scan = logScan{Floor: height - x.Depth, Top: height, Width: x.Scan.Width}
	}
	var hash *jsonrpc.Word
	topics := []any{[]jsonrpc.Word{topic(usedEvent), topic(canceledEvent)}, n.sender.Word(), tagOf(x.Transfer)}
	err := n.scanLogs(ctx, &x.Scan, topics, func(logs []wireLog) (bool, error) {
		if len(logs) > 0 {
			hash = &logs[0].TransactionHash
		}
		return hash != nil, nil
	})
	if hash == nil {
		return nil, err
	}
	use, err := n.useReceipt(ctx, *hash, x.Transfer)
	if use == nil {
		return nil, err
	}
	if final, err := n.isFinal(ctx, f, use); !final {
		return nil, err
	}
	return use, nil
}

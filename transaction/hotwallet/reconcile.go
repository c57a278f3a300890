package hotwallet

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/write"
)

const (
	// mostFaults ends a poll's requests for receipts, as the node may be down.
	mostFaults = 3
	// floorLag is how many blocks an idle wallet lets its Floor fall behind.
	floorLag = 10_000
)

// finding is what one poll learned about a nonce that the chain has used.
type finding struct {
	nonce    uint64
	transfer string
	// receipt is nil if the node has none, and final says that it can no longer change.
	receipt *receipt
	final   bool
}

// reconcile finds out what became of each nonce that the chain has used, and
// settles those that are final. Nothing here needs the state of an old block,
// which most nodes have pruned by the time that the block is final.
func (w *Wallet) reconcile(ctx context.Context, r *record) (*record, error) {
	open := len(r.Watches) > 0 || slices.ContainsFunc(r.Slots, func(s *slot) bool { return !s.Anomaly.permanent() })
	if !open && r.View.Height < r.Floor+floorLag {
		return r, nil
	}
	f, err := w.finality(ctx, r.View)
	if err != nil {
		return nil, err
	}
	r, searchFault := w.searchForLost(ctx, r, f)
	findings, fault := w.examineSlots(ctx, r, f)
	if fault = cmp.Or(searchFault, fault); len(findings) > 0 { // among a hundred requests, one that fails is no outage
		write.LogRetry(ctx, w.core, w.id, fault)
		fault = nil
	}
	detached, cancel := write.Detach(ctx)
	defer cancel()
	r, err = w.update(detached, "hotwallet.settle", func(u *write.Unit, r *record) error { return w.concludeSlots(u, r, findings, f) })
	if err != nil {
		return nil, err
	}
	write.LogRetry(ctx, w.core, w.id, w.followWatches(ctx, r, f))
	return r, fault
}

func (w *Wallet) concludeSlots(u *write.Unit, r *record, findings []finding, f finality) error {
	if r.View == nil {
		return errUnreconciled
	}
	for _, s := range r.Slots {
		if s.Nonce < r.View.Mined {
			s.MinedAt = cmp.Or(s.MinedAt, u.Now)
		} else if s.Found == nil { // a reorganisation may have undone it
			s.Receipt, s.MinedAt, s.MissingSince, s.Anomaly, s.SearchOnceFinal = nil, time.Time{}, time.Time{}, "", 0
		}
	}
	for _, found := range findings {
		if s := r.slot(found.nonce); s != nil && s.Transfer == found.transfer && s.Nonce < r.View.Mined {
			if err := w.unlessDamaged(w.conclude(u, r, s, found)); err != nil {
				return err
			}
		}
	}
	r.noteNonces(u, 0)
	if r.View.Mined <= r.Next && !slices.ContainsFunc(r.Slots, func(s *slot) bool { return s.Nonce < r.View.Mined }) {
		r.Floor = max(r.Floor, min(f.height, r.View.Height))
	}
	r.reviewHalt(u)
	return nil
}

func (w *Wallet) examineSlots(ctx context.Context, r *record, f finality) (findings []finding, fault error) {
	faults := 0
	for _, s := range r.Slots {
		if s.Nonce >= r.View.Mined || s.Anomaly.permanent() {
			continue
		}
		found, err := w.examine(ctx, s, f)
		if err == nil {
			findings = append(findings, found)
		} else if fault, faults = err, faults+1; faults == mostFaults {
			break
		}
	}
	return findings, fault
}

// examine finds a slot's receipt, and whether that is final. A receipt is fetched
// once, and fetched again only if its block turns out not to be canonical.
func (w *Wallet) examine(ctx context.Context, s *slot, f finality) (found finding, err error) {
	found = finding{nonce: s.Nonce, transfer: s.Transfer, receipt: s.Receipt}
	for range 2 {
		if found.receipt == nil {
			if found.receipt, err = w.receiptOf(ctx, s); found.receipt == nil {
				return found, err
			}
		}
		if found.final, err = w.node.isFinal(ctx, f, found.receipt); found.final || err != nil || found.receipt.Height > f.height {
			return found, err
		}
		found.receipt = nil
	}
	return found, nil
}

package hotwallet

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/write"
)

const (
	// searchAgainAfter spaces out the searches for a transaction that was not found.
	searchAgainAfter = time.Minute
	// mostFaults ends a poll's requests for receipts, as the node may be limiting their rate.
	mostFaults = 3
)

// finding is what one poll learned about a nonce that the chain has used.
type finding struct {
	nonce  uint64
	payout string
	// searched says that a search ran to its end, and found is what any search found.
	searched bool
	found    *chainTx
	// receipt is nil if the node has none, and final says that it can no longer change.
	receipt *receipt
	final   bool
}

// reconcile finds out what became of each nonce that the chain has used, and
// settles those that are final.
func (w *Wallet) reconcile(ctx context.Context, r *record) (*record, error) {
	f, err := w.finality(ctx, r.View)
	if err != nil {
		return nil, err
	}
	findings, fault := w.investigate(ctx, r, f)
	if len(findings) > 0 { // among a hundred requests, one that fails is no outage
		write.LogRetry(ctx, w.core, w.id, fault)
		fault = nil
	}
	ctx, cancel := write.Detach(ctx)
	defer cancel()
	r, err = w.update(ctx, "hotwallet.settle", func(u *write.Unit, r *record) error {
		if r.View == nil {
			return errUnsure
		}
		for _, s := range r.Slots {
			if s.Nonce >= r.View.Mined && s.Found == nil { // a reorganisation may have undone it
				s.Receipt, s.MissingSince, s.Doubt = nil, time.Time{}, ""
			}
		}
		for _, found := range findings {
			if s := r.slot(found.nonce); s != nil && s.Payout == found.payout && s.Nonce < r.View.Mined {
				if err := w.unlessDamaged(w.conclude(u, r, s, found)); err != nil {
					return err
				}
			}
		}
		r.notice(u, 0)
		if f.count <= r.Next && !slices.ContainsFunc(r.Slots, func(s *slot) bool { return s.Nonce < f.count }) {
			r.Floor = max(r.Floor, f.height)
		}
		r.reviewHalt(u)
		return nil
	})
	return r, cmp.Or(err, fault)
}

func (w *Wallet) investigate(ctx context.Context, r *record, f finality) (findings []finding, fault error) {
	var lost []uint64
	for _, s := range r.Slots {
		now := w.core.Now()
		if s.Nonce < f.count && s.Found == nil && (s.Payout == "" || s.overdue(now)) && now.Sub(s.SearchedAt) >= searchAgainAfter {
			lost = append(lost, s.Nonce)
		}
	}
	found, searchErr := w.node.search(ctx, lost, r.Floor, f.height)
	faults := 0
	for _, s := range r.Slots {
		if s.Nonce >= r.View.Mined || s.Doubt == doubtForeign || s.Doubt == doubtPaidTwice {
			continue
		}
		finding := finding{nonce: s.Nonce, payout: s.Payout, found: s.Found, receipt: s.Receipt}
		if slices.Contains(lost, s.Nonce) {
			finding.found, finding.searched = found[s.Nonce], searchErr == nil
		}
		if err := w.examine(ctx, s, f, &finding); err != nil {
			if fault, faults = err, faults+1; faults == mostFaults {
				break
			}
			continue
		}
		findings = append(findings, finding)
	}
	return findings, cmp.Or(searchErr, fault)
}

// examine fills in a finding's receipt, and whether that is final. A receipt is
// fetched once, and fetched again only if its block turns out not to be canonical.
func (w *Wallet) examine(ctx context.Context, s *slot, f finality, finding *finding) error {
	for range 2 {
		if finding.receipt == nil {
			p, err := w.payoutOf(ctx, s)
			if err != nil {
				return err
			}
			if finding.receipt, err = w.receiptOf(ctx, finding.found, p); finding.receipt == nil {
				return err
			}
		}
		if finding.receipt.Height <= f.height {
			hash, err := w.node.canonical(ctx, f, finding.receipt.Height)
			if finding.final = err == nil && hash == finding.receipt.Block; finding.final || err != nil {
				return err
			}
		} else if s.Nonce >= f.count {
			return nil
		}
		finding.receipt = nil
	}
	return nil
}

package cardorder

import (
	"context"

	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/write"
)

// enterScanned records the payments of a transaction that the scan found.
func (s *Service) enterScanned(ctx context.Context, found ScannedTransaction) error {
	hash, _ := eth.Hash(found.Hash) // ScanResult.check has accepted it
	terms := s.config.Terms.freeze(false)
	shares := terms.shares(found.Transfers)
	for {
		more, err := write.Update(ctx, s.core, "cardorder.scan", func(u *write.Unit) (bool, error) {
			return s.enterFound(u, hash, terms, shares)
		})
		if !more {
			return err
		}
	}
}

func (s *Service) enterFound(u *write.Unit, hash string, terms frozenTerms, shares []share) (more bool, err error) {
	holder, err := holderOf(u, hash)
	if err != nil {
		return false, err
	}
	if _, err := s.paymentOf(u, holder); err != nil {
		return false, err
	}
	tx, err := transactionOf(u, hash)
	switch {
	case err != nil:
		return false, err
	case holder == nil || !eth.SameAddress(holder.Terms.Recipient, terms.Recipient):
	case holder.paidOnChain():
		if err := s.identify(u, tx, holder, shares); err != nil {
			return false, err
		}
	case len(tx.Payments) == 0:
		if left, err := s.leaveToWatch(u, holder); left || err != nil {
			return false, err
		}
	}
	return s.enterUnclaimed(u, tx, terms, shares)
}

// leaveToWatch wakes an order's watch, which knows whose money the hash holds. It
// reports whether the watch can read the transaction, since the scan will not come
// back: a node may serve logs for which it has no receipt.
func (s *Service) leaveToWatch(u *write.Unit, r *record) (bool, error) {
	w, err := watchOf(u, r)
	if err != nil {
		return false, err
	}
	if !w.open() || w.Waited > 0 { // it has given up, or may be about to
		w.start(u, u.Now)
	}
	receipt, err := s.receiptOf(u, r, r.Hash)
	write.LogRetry(u.Context(), s.core, r.ID, err)
	return receipt != nil && receipt.Final, nil
}

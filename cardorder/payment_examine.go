package cardorder

import (
	"cmp"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
)

// finding is what came of asking the chain about a hash.
type finding struct {
	// notFinal means that the transaction is unknown, or not final yet.
	notFinal bool
	// frozen means that the payment would pay the order, if it were not frozen.
	frozen bool
	// more means that some senders are left for another commit.
	more bool
	// refusal says why a final transaction does not pay the order.
	refusal error
}

// examine asks the chain about a hash that was attached to an order. It records
// every payment in a final transaction, and settles the order if that still
// awaits the hash. If a provider does not answer, the unit is fit to commit.
func (s *Service) examine(u *write.Unit, r *record, w *watch) (found finding, err error) {
	holder, err := holderOf(u, w.Hash)
	if err != nil {
		return found, err
	}
	if _, err := s.paymentOf(u, holder); err != nil {
		return found, err
	}
	receipt, err := s.receiptOf(u, r, w.Hash)
	switch {
	case receipt == nil || !receipt.Final:
		return finding{notFinal: true}, err
	case receipt.Reverted && r.awaits(w.Hash):
		return found, s.fail(u, r)
	case receipt.Reverted:
		return found, nil
	}
	tx, err := transactionOf(u, w.Hash)
	if err != nil {
		return found, err
	}
	shares := s.withTodaysTokens(r.Terms).shares(receipt.Transfers)
	if holder != nil && holder.paidOnChain() {
		err = s.identify(u, tx, holder, s.withTodaysTokens(holder.Terms).shares(receipt.Transfers))
	}
	if err == nil && (holder != r || !r.paidOnChain()) {
		found, err = s.weigh(u, tx, r, w, *receipt, shares)
	}
	if err == nil {
		found.more, err = s.enterUnclaimed(u, tx, r.Terms, shares)
	}
	return found, err
}

// weigh pays an order with a final transaction, or records why it does not.
func (s *Service) weigh(u *write.Unit, tx *chainTx, r *record, w *watch, receipt Receipt, shares []share) (found finding, err error) {
	customer, err := customerOf(u, r)
	if err != nil {
		return found, err
	}
	if r.awaits(tx.Hash) {
		if found, err = s.pay(u, tx, r, receipt, shares, customer); err != nil || r.paidOnChain() {
			return found, err
		}
	}
	return found, s.enterUnused(u, tx, r, w, r.judge(shares, receipt.MinedAt, customer.Wallets))
}

// pay confirms an order with the best share that was not returned.
func (s *Service) pay(u *write.Unit, tx *chainTx, r *record, receipt Receipt, shares []share, customer onramp.Customer) (finding, error) {
	candidates, returned := r.Terms.shares(receipt.Transfers), error(nil)
	for {
		o := r.judge(candidates, receipt.MinedAt, customer.Wallets)
		p, err := tx.payment(u, o.sender, r.Terms.Recipient)
		switch {
		case err != nil:
			return finding{}, err
		case o.own && p != nil && p.Returned.IsPositive():
			candidates, returned = slices.DeleteFunc(candidates, func(sh share) bool { return sh.sender == o.sender }), errReturned()
			continue
		case o.refusal != nil:
			return finding{refusal: cmp.Or(returned, o.refusal)}, nil //nolint:nilerr // a refusal is committed
		case tx.SpentBy != "", p != nil && p.Contradicted: // or it has bought a card that the store forgot
			return finding{refusal: errUsed()}, nil
		case p != nil && p.Freeze.On():
			return finding{frozen: true}, nil
		}
		whole := shares[slices.IndexFunc(shares, func(sh share) bool { return sh.sender == o.sender })]
		if p, _, err = s.enter(u, tx, r.Terms, whole); err != nil {
			return finding{}, err
		}
		if err := s.spend(u, tx, p, r, onramp.Audit{}); err != nil {
			return finding{}, err
		}
		return finding{}, s.accept(u, r, o.largest, customer, onramp.Audit{})
	}
}

// withTodaysTokens adds to an order's terms the tokens that were accepted since.
// Those do not pay the order, but are money that has arrived.
func (s *Service) withTodaysTokens(terms frozenTerms) frozenTerms {
	if terms.ChainID == s.config.Terms.ChainID {
		terms.Tokens = slices.Concat(terms.Tokens, s.config.Terms.freeze(false).Tokens)
	}
	return terms
}

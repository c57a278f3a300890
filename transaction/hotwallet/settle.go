package hotwallet

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

// conclude takes a finding into its slot, and settles the slot if that is safe.
// It reads the slot's payouts first, so that a damaged one leaves the slot taken.
func (w *Wallet) conclude(u *write.Unit, r *record, s *slot, f finding) error {
	if s.Doubt == doubtForeign || s.Doubt == doubtPaidTwice {
		return nil
	}
	s.Found, s.Receipt = cmp.Or(s.Found, f.found), nil
	if f.searched {
		s.SearchedAt = u.Now
	}
	forgotten, err := w.forgotten(u, s)
	if err != nil {
		return err
	}
	switch {
	case s.Found != nil && s.Found.Intent == nil:
		s.Doubt = doubtForeign
	case f.receipt != nil && f.receipt.Effect != unproven:
		s.Receipt, s.MissingSince, s.Doubt = f.receipt, time.Time{}, ""
	case f.final && s.Found != nil:
		// The receipt is asked for again at each poll, in case one node dropped its logs.
		s.Receipt, s.Doubt = nil, doubtNoTransfer
	case s.Found != nil && s.Doubt == doubtNotFound:
		s.Doubt = ""
	case s.Found == nil && f.searched:
		s.Doubt = doubtNotFound
	}
	if s.Receipt == nil && s.Payout != "" {
		s.MissingSince = cmp.Or(s.MissingSince, u.Now)
	}
	if forgotten {
		r.halt(u, HaltUnknownTransaction)
	}
	if s.Receipt == nil || !f.final {
		return nil
	}

	p, err := w.payout(u, s.Receipt.Intent.Payout)
	if err != nil {
		return err
	}
	if s.Receipt.Effect == transferred && p.Outcome != "" {
		s.Found, s.Doubt = &s.Receipt.chainTx, doubtPaidTwice
		r.halt(u, HaltUnknownTransaction)
		return nil
	}
	if err := w.settle(u, r, s); err != nil {
		return err
	}
	if forgotten {
		r.emit(u, onramp.EventWalletAdopted, onramp.Audit{Note: w.describe(s)})
	}
	return nil
}

// forgotten reports whether a search has found a transaction that the records lack.
func (w *Wallet) forgotten(u *write.Unit, s *slot) (bool, error) {
	if s.Found == nil || s.Payout == "" {
		return s.Found != nil, nil
	}
	p, err := write.Follow[payout](u, s.Payout)
	if err != nil {
		return false, err
	}
	return !slices.ContainsFunc(p.Attempts, func(a attempt) bool { return keccak(a.Raw) == s.Found.Hash }), nil
}

func (w *Wallet) describe(s *slot) string {
	text := fmt.Sprintf("nonce %d, %s: %s", s.Nonce, s.Receipt.Hash, s.Receipt.Effect)
	if i := s.Receipt.Intent; !i.Cancel {
		text += fmt.Sprintf(" %s to %s", onramp.Amount{Decimal: i.Units.Shift(-w.config.Asset.Decimals)}, i.To)
	}
	return text
}

// settle ends a slot whose nonce a final transaction has used. The payout that
// held the nonce lets go of it, and the payout that the receipt names gets the
// receipt's effect. They are one and the same, unless a backup was restored.
func (w *Wallet) settle(u *write.Unit, r *record, s *slot) error {
	r.free(s)
	var touched []*payout
	if s.Payout != "" {
		holder, err := write.Follow[payout](u, s.Payout)
		if err != nil {
			return err
		}
		holder.Nonce, holder.Attempts = 0, nil
		touched = append(touched, holder)
	}
	if s.Receipt != nil {
		p, err := w.payout(u, s.Receipt.Intent.Payout)
		if err != nil {
			return err
		}
		w.credit(r, p, s, u.Now)
		touched = append(touched, p)
	}
	for _, p := range slices.Compact(touched) {
		u.Put(p)
		if err := w.wake(u, p); err != nil {
			return err
		}
	}
	return nil
}

// credit gives a payout the effect of a final receipt. It never fails the payout,
// since a transfer that a restore forgot may be adopted next.
func (w *Wallet) credit(r *record, p *payout, s *slot, now time.Time) {
	receipt := s.Receipt
	p.Spent = append(p.Spent, spend{Nonce: s.Nonce, Hash: receipt.Hash.String(), Gas: receipt.Wei.Shift(-coinPlaces), At: now})
	switch receipt.Effect {
	case cancelled:
		p.Cancel = true
	case reverted:
		p.Reverts++
	case transferred:
		amount := receipt.Intent.Units.Shift(-w.config.Asset.Decimals)
		if r.countPaid(amount, now); p.Outcome != "" {
			return
		}
		p.Outcome, p.TxHash, p.Queued = transaction.Delivered, receipt.Hash.String(), time.Time{}
		p.To, p.Amount, p.Adopted = receipt.Intent.To, amount, s.Found != nil
		if p.signed() { // it also holds another nonce, whose transfer must now be stopped
			p.Cancel = true
		}
	}
}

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
// It reads the slot's transfers first, so that a damaged one leaves the slot taken.
func (w *Wallet) conclude(u *write.Unit, r *record, s *slot, f finding) error {
	if s.Anomaly.permanent() {
		return nil
	}
	s.Receipt = nil
	forgotten, err := w.forgotten(u, s)
	if err != nil {
		return err
	}
	switch {
	case s.Found != nil && s.Found.Intent == nil:
		s.Anomaly = anomalyForeign
	case f.receipt != nil && f.receipt.Effect != unproven:
		s.Receipt, s.MissingSince, s.Anomaly = f.receipt, time.Time{}, ""
	case f.final && s.Found != nil:
		// The receipt is asked for again at each poll, in case one node dropped its logs.
		s.Anomaly = anomalyNoTransfer
	}
	switch {
	case forgotten:
		r.halt(u, HaltUnknownTransaction)
	case s.Receipt != nil:
		r.Confirmed = max(r.Confirmed, s.Nonce+1)
	}
	if s.Receipt == nil && s.Transfer != "" {
		s.MissingSince = cmp.Or(s.MissingSince, u.Now)
	}
	if s.Receipt == nil || !f.final {
		return nil
	}

	t, err := w.transfer(u, s.Receipt.Intent.Transfer)
	if err != nil {
		return err
	}
	if s.Receipt.Effect == transferred && t.Outcome != "" && t.TxHash != s.Receipt.Hash.String() {
		s.Found, s.Anomaly = &s.Receipt.chainTx, anomalyPaidTwice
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
	if s.Found == nil || s.Transfer == "" {
		return s.Found != nil, nil
	}
	t, err := write.Follow[transfer](u, s.Transfer)
	if err != nil {
		return false, err
	}
	return !slices.ContainsFunc(t.Attempts, func(a attempt) bool { return keccak(a.Raw) == s.Found.Hash }), nil
}

func (w *Wallet) describe(s *slot) string {
	text := fmt.Sprintf("nonce %d, %s: %s", s.Nonce, s.Receipt.Hash, s.Receipt.Effect)
	if i := s.Receipt.Intent; !i.Cancel {
		text += fmt.Sprintf(" %s to %s", onramp.Amount{Decimal: i.Units.Shift(-w.config.Asset.Decimals)}, i.To)
	}
	return text
}

// settle ends a slot whose nonce a final transaction has used. The transfer that
// held the nonce lets go of it, and the transfer that the receipt names gets the
// receipt's effect. They are one and the same, unless a backup was restored.
func (w *Wallet) settle(u *write.Unit, r *record, s *slot) error {
	r.free(s)
	var touched []*transfer
	var signed []intent
	if s.Transfer != "" {
		holder, err := write.Follow[transfer](u, s.Transfer)
		if err != nil {
			return err
		}
		for _, a := range holder.Attempts {
			signed = append(signed, a.Intent)
		}
		holder.Nonce, holder.Attempts = 0, nil
		touched = append(touched, holder)
	}
	if receipt := s.Receipt; receipt != nil {
		t, err := w.transfer(u, receipt.Intent.Transfer)
		if err != nil {
			return err
		}
		t.Spent = append(t.Spent, spend{
			Nonce: s.Nonce, Hash: receipt.Hash.String(), Gas: receipt.Wei.Shift(-coinPlaces),
			Asset: w.config.GasAsset, Network: w.config.Asset.Network, At: u.Now,
		})
		w.credit(r, t, receipt, s.Found != nil)
		touched, signed = append(touched, t), append(signed, *receipt.Intent)
	}
	for _, t := range slices.Compact(touched) {
		for _, i := range signed {
			if i.Authorized && i.Transfer == t.ID && t.Outcome != transaction.Delivered && !t.Cancels[w.id] {
				r.startWatch(t, i.ValidBefore, u.Now)
			}
		}
		if err := w.release(u, t); err != nil {
			return err
		}
	}
	return nil
}

// credit gives a transfer the effect of a final receipt.
func (w *Wallet) credit(r *record, t *transfer, receipt *receipt, adopted bool) {
	switch hash := receipt.Hash.String(); {
	case receipt.Effect == cancelled:
		t.noteCancel(w.id, true)
	case receipt.Effect == reverted:
		t.Reverts++
	case t.TxHash != hash: // a watch and a slot can both lead to one transaction
		amount := receipt.Intent.Units.Shift(-w.config.Asset.Decimals)
		if r.countPaid(amount); t.Outcome == transaction.Delivered {
			return
		}
		t.Outcome, t.TxHash, t.Queued, t.Adopted = transaction.Delivered, hash, time.Time{}, adopted
		t.Asset, t.Network, t.To, t.Amount = w.config.Asset.Code, w.config.Asset.Network, receipt.Intent.To, amount
		if t.signed() { // it also holds another nonce, whose payment must now be stopped
			t.Cancel = true
		}
	}
}

// release stores a transfer that has lost its nonce or its watch, and wakes its caller.
func (w *Wallet) release(u *write.Unit, t *transfer) error {
	t.passOnCancel()
	u.Put(t)
	return w.wake(u, t)
}

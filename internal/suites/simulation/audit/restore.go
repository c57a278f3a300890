package audit

import (
	"context"
	"errors"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/suites/simulation/world"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// Refunded returns the cash that operators have handed back.
func (s *Snapshot) Refunded() map[world.Slip]bool {
	refunded := map[world.Slip]bool{}
	for _, d := range s.deposits {
		if d.Status == retail.StatusReturned || s.status[d.TransactionID] == string(transaction.SubStatusRefundCompleted) {
			refunded[world.SlipOf(d)] = true
		}
	}
	return refunded
}

// CheckRestored holds a store that was restored from a backup, and the past that
// it lost, to one rule: each payment was paid out at most once, as crypto or as cash.
func (a *Auditor) CheckRestored(ctx context.Context, lost *Snapshot) error {
	now, err := a.read(ctx)
	if err != nil {
		return err
	}
	payouts := map[world.Slip]map[string]bool{}
	note := func(slip world.Slip, payout string) {
		if payouts[slip] == nil {
			payouts[slip] = map[string]bool{}
		}
		payouts[slip][payout] = true
	}
	for _, past := range []*Snapshot{lost, now} {
		for slip := range past.Refunded() {
			note(slip, "cash")
		}
		for _, t := range past.transactions {
			if a.books.Deliveries[t.DeliveryKey].Outcome == transaction.Delivered {
				slip := world.SlipOf(past.deposit(t.DepositID))
				if note(slip, t.DeliveryKey); past == now && t.Status == transaction.StatusFailed {
					note(slip, "cash") // or so its customer has been told
				}
			}
		}
	}
	r := &review{books: a.books, invariant: "restore"}
	for slip, paid := range payouts {
		if len(paid) > 1 {
			r.breach("%+v was paid out as %v", slip, paid)
		}
	}
	if r.oneCardForAPayment(lost, now); a.rules.Cancels {
		r.noCardForReturnedMoney(lost, now)
	}
	r.payoutsOnce(lost, now)
	for _, t := range now.transactions { // the books have what was sent, and not what was priced
		sent := a.books.Deliveries[t.DeliveryKey].Amount
		if t.Status == transaction.StatusCompleted && !slices.ContainsFunc(now.postings[t.ID], func(p onramp.Posting) bool {
			return p.Type == ledger.PostingDelivery && p.Amount.Equal(sent)
		}) {
			r.breach("%s does not book the %s that was sent", t.ID, sent)
		}
	}
	contracts(r)
	return errors.Join(r.breaches...)
}

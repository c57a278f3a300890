package hotwallet

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// repeat answers a key that was paid. After a restore, the same cash may have been
// priced again, or applied to another order. Nothing more is sent, but the
// transaction must not claim a payment that differs from the one on the chain.
func (w *Wallet) repeat(ctx context.Context, d transaction.Delivery, t *transfer) (transaction.DeliveryResult, error) {
	elsewhere, err := w.paidElsewhere(ctx, d, t)
	if err != nil {
		return transaction.DeliveryResult{}, err
	}
	result := t.result(w.id)
	if elsewhere || !d.Amount.Equal(t.Amount) {
		result.Reference = fmt.Sprintf("%s paid %s %s to %s", t.TxHash, onramp.Amount{Decimal: t.Amount}, t.Asset, t.To)
	}
	if !elsewhere {
		return result, nil
	}
	reason := check.Tidy("This cash has already paid another address: " + result.Reference)
	switch approved, err := w.approved(ctx, callerOf(d), reason); {
	case err != nil:
		return transaction.DeliveryResult{}, err
	case !approved:
		return transaction.DeliveryResult{Outcome: transaction.NeedsReview, Failure: transaction.Failure{Message: reason}}, nil
	}
	return result, nil
}

// paidElsewhere reports whether a delivery may mean another address than the one that was paid.
func (w *Wallet) paidElsewhere(ctx context.Context, d transaction.Delivery, t *transfer) (bool, error) {
	if address := d.Destination.Wallet.BlockchainAddress; address != "" {
		return !eth.SameAddress(address, t.To.String()), nil
	}
	if !t.Adopted { // the wallet resolved this delivery's own id, whatever that means by now
		return false, nil
	}
	to, _, err := w.recipient(ctx, d.CustomerID, d.Destination)
	return to != t.To, err
}

// approved reports whether a transaction or a payout was reviewed for a reason, and
// then approved. Only its history can tell: an answer that asks for a review may be lost.
func (w *Wallet) approved(ctx context.Context, caller, reason string) (bool, error) {
	if caller == "" {
		return false, nil
	}
	held, approved := onramp.EventPayoutUnderReview, onramp.EventPayoutReviewApproved
	if ids.Transaction.Matches(caller) {
		held, approved = onramp.EventTransactionUnderReview, onramp.EventTransactionReviewApproved
	}
	return write.Read(ctx, w.core, func(u *write.Unit) (bool, error) {
		events, _, err := write.ScanAll[kernel.Event](u, store.Query{Owner: caller, Limit: 1000})
		slices.SortFunc(events, func(a, b *kernel.Event) int { return cmp.Compare(a.Version, b.Version) })
		asked := slices.IndexFunc(events, func(e *kernel.Event) bool {
			return onramp.EventName(e.Name) == held && e.Note == reason
		})
		return asked >= 0 && slices.ContainsFunc(events[asked:], func(e *kernel.Event) bool {
			return onramp.EventName(e.Name) == approved
		}), err
	})
}

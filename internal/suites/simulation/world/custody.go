package world

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/transaction"
)

type (
	deliveryResult = transaction.DeliveryResult
	// deliverer is a custodian with neither a look-up nor a cancel.
	deliverer struct{ transaction.Deliverer }
	// former is the custodian under the name that a [Host.Lean] gives it.
	former struct{ providers }
)

func (w *World) custodian(lean bool) (custodian transaction.Deliverer, name string) {
	if custodian = (providers{w}); lean {
		custodian, name = former{providers{w}}, "former"
	}
	if !w.Rules.Cancels {
		custodian = deliverer{custodian}
	}
	return custodian, name
}

func (f former) Deliver(ctx context.Context, request transaction.Delivery) (deliveryResult, error) {
	f.mu.Lock()
	f.mark(FormerCalled, request.TransactionID)
	f.mu.Unlock()
	return f.providers.Deliver(ctx, request)
}

// Deliver decides a key's fate on first sight, but may keep it back for a while.
func (p providers) Deliver(ctx context.Context, request transaction.Delivery) (deliveryResult, error) {
	id, to := cmp.Or(request.TransactionID, request.PayoutID), request.Destination
	p.mu.Lock()
	p.mark(DeliverCalled, id)
	p.mu.Unlock()
	return serve(ctx, p, "Deliver", id, func(Trip) (deliveryResult, error) {
		address := cmp.Or(to.Wallet.BlockchainAddress, to.Wallet.ID)
		delivery, known := p.Books.Deliveries[request.Key]
		switch {
		case !known && !p.settling && p.chance(8):
			return deliveryResult{Outcome: transaction.NeedsReview}, nil
		case !known:
			delivery = Delivery{
				Key: request.Key, Address: address, Amount: request.Amount,
				Outcome: pick(p.rand, transaction.Delivered, transaction.Delivered, transaction.Failed),
				Code:    pick[transaction.FailureCode](p.rand, "revert", "revert", ""),
				KnownAt: p.stage.Now().Add(pick(p.rand, 0, 0, 8*time.Second, 30*time.Minute)),
			}
			if p.sweeping && request.PayoutID != "" { // or a fee wallet would never be done with
				delivery.Outcome = transaction.Delivered
			}
			delivery.Lies = delivery.Outcome == transaction.Failed && request.PayoutID == "" && !p.Rules.Restore && p.chance(40)
			p.Books.Enter(Entry{Delivery: &delivery})
		case delivery.Address == "", p.restored: // cancelled before it came, or priced again
		case address != delivery.Address || !request.Amount.Equal(delivery.Amount):
			p.breach("asked to deliver %+v under the key of %+v", request, delivery)
		}
		if request.BaseUnits.Cmp(request.Amount.Shift(map[string]int32{"usdc": 6, "eure": 18}[to.Asset]).BigInt()) != 0 {
			p.breach("asked to deliver %+v, whose two amounts differ", request)
		}
		result := p.tell(delivery)
		if result.Outcome == transaction.Pending {
			p.mark(DeliveryPending, id)
		}
		return result, nil
	})
}

func (p providers) FindDelivery(ctx context.Context, key string) (deliveryResult, error) {
	return serve(ctx, p, "FindDelivery", key, func(Trip) (deliveryResult, error) {
		if delivery, known := p.Books.Deliveries[key]; known {
			return p.tell(delivery), nil
		}
		return deliveryResult{}, onramp.ErrNotFound
	})
}

// CancelDelivery stops an unknown key, and sometimes one that is still pending.
func (p providers) CancelDelivery(ctx context.Context, key string) (deliveryResult, error) {
	return serve(ctx, p, "CancelDelivery", key, func(Trip) (deliveryResult, error) {
		delivery, known := p.Books.Deliveries[key]
		if !known || p.keepsBack(delivery) && p.chance(50) {
			delivery.Key, delivery.Outcome, delivery.Code, delivery.KnownAt = key, transaction.Failed, transaction.FailureCancelled, time.Time{}
			p.Books.Enter(Entry{Delivery: &delivery})
		}
		return p.tell(delivery), nil
	})
}

func (p providers) keepsBack(d Delivery) bool { return !p.settling && p.stage.Now().Before(d.KnownAt) }

func (p providers) tell(d Delivery) deliveryResult {
	switch {
	case p.keepsBack(d):
		return deliveryResult{Outcome: transaction.Pending}
	case d.Outcome == transaction.Delivered, d.Lies && p.chance(40):
		return deliveryResult{Outcome: transaction.Delivered, TxHash: "0x" + d.Key, Sent: transaction.Sent{Amount: d.Amount}}
	}
	return deliveryResult{Outcome: transaction.Failed, Failure: transaction.Failure{Code: d.Code}}
}

// Screen may give two workers different verdicts on one transaction.
func (p providers) Screen(ctx context.Context, t transaction.Transaction) (transaction.ScreeningResult, error) {
	return serve(ctx, p, "Screen", t.ID, func(Trip) (transaction.ScreeningResult, error) {
		if !p.settling && p.chance(40) {
			p.mark(ScreenerHeld, t.ID)
			return transaction.ScreeningResult{Verdict: transaction.Hold, Reason: fmt.Sprint("list ", p.rand.IntN(2))}, nil
		}
		p.mark(ScreenerCleared, t.ID)
		return transaction.ScreeningResult{Verdict: transaction.Clear}, nil
	})
}

package hotwallet

import (
	"context"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/transaction"
)

// repeat answers a key that was paid. After a restore, the same cash may have been
// priced again, or applied to another order. Nothing more is sent, but the
// transaction must not claim a payment that differs from the one on the chain.
func (w *Wallet) repeat(ctx context.Context, d transaction.Delivery, p *payout) (transaction.DeliveryResult, error) {
	result, address := p.result(), d.Destination.Wallet.BlockchainAddress
	elsewhere := address != "" && !eth.SameAddress(address, p.To.String())
	if elsewhere || !d.Amount.Equal(p.Amount) {
		result.Reference = fmt.Sprintf("%s paid %s %s to %s", p.TxHash, onramp.Amount{Decimal: p.Amount}, w.config.Asset.Code, p.To)
	}
	if !elsewhere || p.Questioned {
		return result, nil
	}
	return write.Update(ctx, w.core, "hotwallet.question", func(u *write.Unit) (transaction.DeliveryResult, error) {
		p, err := write.Follow[payout](u, p.ID)
		if err != nil {
			return transaction.DeliveryResult{}, err
		}
		p.Questioned = true
		u.Put(p)
		reason := "This cash has already paid another address: " + result.Reference
		return transaction.DeliveryResult{Outcome: transaction.NeedsReview, Failure: transaction.Failure{Message: reason}}, nil
	})
}

package world

import (
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/transaction"
)

// Deliver decides a key's fate on first sight, but may keep it back for a while.
func (p providers) Deliver(ctx context.Context, request transaction.Delivery) (transaction.DeliveryResult, error) {
	return serve(ctx, p, "Deliver", request.Key, func(Trip) (transaction.DeliveryResult, error) {
		address := request.Destination.Wallet.BlockchainAddress
		delivery, known := p.Books.Deliveries[request.Key]
		if !known {
			delivery = Delivery{
				Key: request.Key, Address: address, Amount: request.Amount,
				Cleared: p.Books.Cleared[request.Key], Approved: p.Books.Approved[request.Key],
				Outcome: pick(p.rand, transaction.Delivered, transaction.Delivered, transaction.Failed),
				KnownAt: p.stage.Now().Add(pick(p.rand, 0, 0, 8*time.Second, 30*time.Minute)),
			}
			p.Books.Enter(Entry{Delivery: &delivery})
		}
		if address != delivery.Address || !request.Amount.Equal(delivery.Amount) || request.BaseUnits.Cmp(delivery.Amount.Shift(6).BigInt()) != 0 {
			p.Books.Enter(Entry{Breach: fmt.Sprintf("asked to deliver %+v under the key of %+v", request, delivery)})
		}
		if !p.settling && p.stage.Now().Before(delivery.KnownAt) {
			return transaction.DeliveryResult{Outcome: transaction.Pending}, nil
		}
		return transaction.DeliveryResult{Outcome: delivery.Outcome, TxHash: "0x" + request.Key}, nil
	})
}

// Screen may give two workers different verdicts on one transaction.
func (p providers) Screen(ctx context.Context, t transaction.Transaction) (transaction.ScreeningResult, error) {
	return serve(ctx, p, "Screen", t.ID, func(Trip) (transaction.ScreeningResult, error) {
		if !p.settling && p.chance(45) {
			return transaction.ScreeningResult{Verdict: transaction.Hold}, nil
		}
		p.Books.Enter(Entry{Cleared: t.ID})
		return transaction.ScreeningResult{Verdict: transaction.Clear}, nil
	})
}

// HostPurchase is the id that the initiator gives to a purchase of its own.
func HostPurchase(key string) string { return "host-" + key }

func (p providers) Initiate(ctx context.Context, request ordertemplate.Initiation) (ordertemplate.InitiationResult, error) {
	return serve(ctx, p, "Initiate", request.Key, func(Trip) (ordertemplate.InitiationResult, error) {
		initiation, known := p.Books.Initiations[request.Key]
		if !known {
			initiation = Initiation{
				Key: request.Key, DepositID: request.DepositID, Gross: request.Template.Source.AmountGross.Decimal,
				Outcome: pick(p.rand, ordertemplate.Started, ordertemplate.Approved, ordertemplate.Refused),
			}
			p.Books.Enter(Entry{Initiation: &initiation})
		}
		if request.DepositID != initiation.DepositID {
			p.Books.Enter(Entry{Breach: fmt.Sprintf("asked to initiate %s under the key of %+v", request.DepositID, initiation)})
		}
		result := ordertemplate.InitiationResult{Outcome: initiation.Outcome}
		if result.Outcome == ordertemplate.Started {
			result.TransactionID = HostPurchase(request.Key)
		}
		return result, nil
	})
}

package onramp_test

import (
	"context"
	"strconv"
	"testing"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

// instant is every provider of a cash-in, answering at once.
type instant struct{}

func (instant) Customer(context.Context, string) (onramp.Customer, error) {
	return onramp.Customer{KYC: onramp.KYCApproved}, nil
}

func (instant) CanReceive(context.Context, string, onramp.Destination) (bool, error) {
	return true, nil
}

func (instant) Deliver(context.Context, transaction.Delivery) (transaction.DeliveryResult, error) {
	return transaction.DeliveryResult{Outcome: transaction.Delivered, TxHash: "0x01"}, nil
}

// BenchmarkPurchase is a cash-in, its deposit and its delivery on the memory store.
func BenchmarkPurchase(b *testing.B) {
	delivered := make(chan struct{})
	sys := flowtest.Must(sandbox.New(sandbox.Config{Clock: new(sandbox.Clock), Customize: func(w *sandbox.Wiring) {
		network := retail.GreenDot(retail.FixedLocations(sandbox.Locations(sandbox.GreenDot)))
		network.Codes = retail.RandomCodes{CashInDigits: 12}
		w.Core.Customers = instant{}
		w.Core.Observer = func(_ context.Context, o onramp.Observation) {
			if o.Type == onramp.ObservedCommit && o.Name == "transaction.deliver" {
				delivered <- struct{}{}
			}
		}
		w.Pricing.Rates = pricing.FixedRates{"usdc": {Rate: flowtest.Dec("1")}}
		w.Transactions = transaction.Config{Deliverer: instant{}}
		w.Retail = retail.Config{Networks: []retail.Network{network}, Wallets: instant{}}
	}}))(b)
	ctx := b.Context()
	go sys.Core.Run(ctx) //nolint:errcheck // it returns nil when the benchmark ends
	params := flowtest.CashInParams("customer", sandbox.GreenDot)

	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		params.IdempotencyKey = strconv.Itoa(i)
		cashIn := flowtest.Must(sys.CashIns.Create(ctx, params))(b)
		flowtest.Must(sys.Till.Deposit(ctx, retail.DepositParams{
			Network: cashIn.RetailNetwork, Reference: params.IdempotencyKey, Code: cashIn.Instructions.Code, Amount: *params.IndicatedAmount,
		}))(b)
		<-delivered
	}
}

package hotwallet_test

import (
	"context"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/deliverertest"
)

func TestTheDeliverersContract(t *testing.T) {
	r, d := newRig(t), delivery(1)
	r.cold = true
	r.Host, d.BaseUnits = r.process(), d.Amount.Shift(6).BigInt()
	deliverertest.Run(t, deliverertest.Config{
		Deliverer: r.Wallet, Delivery: d,
		Received: func(context.Context) (decimal.Decimal, error) {
			return decimal.New(r.chain.State().Tokens[wallethost.Recipient(1)], -6), nil
		},
		Settle: func(ctx context.Context) error {
			r.chain.Mine(1)
			r.clock.Advance(poll)
			return r.Core.RunDue(ctx)
		},
		Restart: func(context.Context) (_ transaction.Deliverer, err error) {
			if r.Host, err = wallethost.New(r.config); err != nil {
				return nil, err
			}
			return r.Wallet, nil
		},
	})
}

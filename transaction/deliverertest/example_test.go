package deliverertest_test

import (
	"context"
	"fmt"
	"math/big"
	"testing"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/deliverertest"
)

func TestTheSandboxsDeliverer(t *testing.T) {
	world := sandbox.NewWorld(nil, nil)
	to := onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_test"}}
	if _, err := world.AddCustomer(t.Context(), func(c *sandbox.Customer) { c.ID = to.Wallet.ID }); err != nil {
		t.Fatal(err)
	}
	custodian := world.Wiring().Transactions.Deliverer
	balance := func(ctx context.Context) (decimal.Decimal, error) {
		tally, err := world.Tally(ctx, to.Wallet.ID)
		return decimal.NewFromInt(int64(tally.Deliveries)), err
	}

	deliverertest.Run(t, deliverertest.Config{
		Deliverer: custodian,
		Delivery:  transaction.Delivery{Destination: to, Amount: decimal.NewFromInt(1), BaseUnits: big.NewInt(1_000_000)},
		Received:  balance,
	})
}

// One of the rules that Run holds a deliverer to: a known key gets its first outcome,
// with the amount that was sent then, whatever the new call asks for.
func Example() {
	ctx, custodian := context.Background(), sandbox.NewWorld(nil, nil).Wiring().Transactions.Deliverer // yours goes here
	to := onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_test"}}

	for _, amount := range []int64{200, 201} {
		result, err := custodian.Deliver(ctx, transaction.Delivery{
			Key: "key-1", Destination: to, Amount: decimal.NewFromInt(amount), BaseUnits: big.NewInt(amount * 1_000_000),
		})
		fmt.Println(result.Outcome, result.Sent.Amount, err)
	}
	// Output:
	// delivered 200 <nil>
	// delivered 200 <nil>
}

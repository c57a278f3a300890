package sandbox_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// A custodian sends the crypto but loses its reply. It is asked again, and
// sends nothing twice.
func Example() {
	ctx := context.Background()
	sys, err := sandbox.New(sandbox.Config{})
	check(err)
	customer, err := sys.World.AddCustomer(ctx, func(c *sandbox.Customer) { c.Delivery = sandbox.TimeOut })
	check(err)

	cash := decimal.NewFromInt(50)
	template, err := sys.Templates.Create(ctx, ordertemplate.CreateParams{
		CustomerID: customer.ID, RetailNetwork: sandbox.GreenDot, Amount: cash,
		Destination: onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
	})
	check(err)
	deposit, err := sys.Till.Deposit(ctx, retail.DepositParams{Network: sandbox.GreenDot, Reference: "1", Code: template.Barcode, Amount: cash})
	check(err)

	for _, wait := range []time.Duration{0, time.Minute} {
		check(sys.Advance(ctx, wait))
		txn, err := sys.Transactions.Get(ctx, deposit.TransactionID)
		check(err)
		tally, err := sys.World.Tally(ctx, customer.ID)
		check(err)
		fmt.Println(txn.Status, "with deliveries:", tally.Deliveries)
	}
	// Output:
	// processing with deliveries: 1
	// completed with deliveries: 1
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

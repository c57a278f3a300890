package sandbox_test

import (
	"context"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/transaction"
)

// A host tests its own wiring, on simulated customers, rates and custody.
func ExampleNewWorld() {
	ctx, world := context.Background(), sandbox.NewWorld(nil, nil)
	simulated := world.Wiring()

	core := must(onramp.New(onramp.Config{Store: memory.New(), Clock: world.Clock(), Customers: simulated.Core.Customers}))
	pricer := must(pricing.New(pricing.Config{Assets: []pricing.Asset{pricing.USDCOnPolygon()}, Rates: simulated.Pricing.Rates}))
	must(transaction.New(core, transaction.Config{Deliverer: simulated.Transactions.Deliverer}))
	till := must(retail.New(core, retail.Config{Networks: []retail.Network{retail.GreenDot(nil)}, Pricer: pricer, Wallets: simulated.Retail.Wallets}))
	templates := must(ordertemplate.New(core, ordertemplate.Config{}))

	recorder, cash := sandbox.NewRecorder(core), decimal.NewFromInt(50)
	for _, test := range []struct {
		customerID string
		custody    sandbox.Behavior
	}{
		{"user-1", sandbox.Succeed},
		{"user-2", sandbox.Refuse},
		{"user-3", sandbox.StayPending},
	} {
		must(world.AddCustomer(ctx, func(c *sandbox.Customer) { c.ID, c.Delivery = test.customerID, test.custody }))
		template := must(templates.Create(ctx, ordertemplate.CreateParams{
			CustomerID: test.customerID, RetailNetwork: "greendot", Amount: cash,
			Destination: onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
		}))
		deposit := must(sandbox.PayCash(ctx, till, "greendot", template.Barcode, cash))
		must(recorder.Take(ctx))
		check(core.RunDue(ctx))
		fmt.Println(deposit.CustomerID, deposit.Status, must(recorder.TakeNames(ctx)))
	}
	// Output:
	// user-1 applied [transaction.fiatToCrypto.completed]
	// user-2 applied [transaction.fiatToCrypto.failed]
	// user-3 applied []
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

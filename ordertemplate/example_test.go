package ordertemplate_test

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

func Example() {
	ctx, system := context.Background(), must(sandbox.New(sandbox.Config{}))
	customer := must(system.World.AddCustomer(ctx))

	first := must(system.Templates.Create(ctx, ordertemplate.CreateParams{
		CustomerID:    customer.ID,
		RetailNetwork: "greendot",
		Amount:        decimal.NewFromInt(50),
		Destination:   onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
	}))
	second := must(system.Templates.Refresh(ctx, first.ID, ordertemplate.RefreshParams{}))
	must(system.Till.Deposit(ctx, retail.DepositParams{
		Network: "greendot", Reference: "gd-1", Code: second.Barcode, Amount: decimal.NewFromInt(50),
	}))

	first, second = must(system.Templates.Get(ctx, first.ID)), must(system.Templates.Get(ctx, second.ID))
	fmt.Println(first.Status, first.DeletedReason)
	fmt.Println(second.Status, second.Destination.Amount)
	// Output:
	// DELETED limit
	// COMPLETED 48.00
}

func ExampleStateMachine() {
	machine := ordertemplate.StateMachine()
	fmt.Println(machine.Actions(ordertemplate.StatusCreated))
	fmt.Println(machine.Next(ordertemplate.StatusCreated, ordertemplate.ActionPay))
	// Output:
	// [update pay expire delete]
	// CONSUMED <nil>
}

func ExampleEvict() {
	now := time.Now()
	templates := []ordertemplate.Template{
		{ID: "newer", Status: ordertemplate.StatusCreated, CreatedAt: now.Add(-time.Minute), ExpiresAt: now.Add(time.Hour)},
		{ID: "older", Status: ordertemplate.StatusUpdated, CreatedAt: now.Add(-time.Hour), ExpiresAt: now.Add(time.Minute)},
	}
	evicted, err := ordertemplate.Evict(templates, 2, now)
	fmt.Println(len(evicted), evicted[0].ID, err)
	// Output: 1 older <nil>
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

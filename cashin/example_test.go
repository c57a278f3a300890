package cashin_test

import (
	"context"
	"fmt"
	"log"

	"github.com/looplab/fsm"
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

func Example() {
	ctx, system := context.Background(), must(sandbox.New(sandbox.Config{}))
	customer, at := must(system.World.AddCustomer(ctx)), sandbox.Locations("greendot")[0]

	cashIn := must(system.CashIns.Create(ctx, cashin.CreateParams{
		IdempotencyKey: "basket-7",
		CustomerID:     customer.ID,
		Destination:    onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
		Location:       cashin.Location{ID: at.ID, Reference: at.Reference},
	}))
	fmt.Println(cashIn.Status, cashIn.Source.AmountGross, "would buy", cashIn.Destination.AmountNet)

	must(system.Till.Deposit(ctx, retail.DepositParams{
		Network: "greendot", Reference: "gd-1", Code: cashIn.Instructions.Code, Amount: decimal.NewFromInt(200),
	}))
	cashIn = must(system.CashIns.Get(ctx, cashIn.ID))
	fmt.Println(cashIn.Status, cashIn.Source.Amount, "bought", cashIn.Destination.Amount)
	// Output:
	// pending 100.00 would buy 97.00
	// completed 200.00 bought 195.00
}

func ExampleStateMachine() {
	machine := cashin.StateMachine()
	fmt.Println(machine.Actions(cashin.StatusPending))
	fmt.Println(machine.Next(cashin.StatusPending, cashin.ActionPay))

	running := machine.FSM(cashin.StatusPending, fsm.Callbacks{
		"enter_expired": func(_ context.Context, e *fsm.Event) { fmt.Println("tell the customer:", e.Event) },
	})
	fmt.Println(running.Event(context.Background(), string(cashin.ActionCancel)), running.Current())
	// Output:
	// [refresh pay expire cancel]
	// completed <nil>
	// tell the customer: cancel
	// <nil> expired
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

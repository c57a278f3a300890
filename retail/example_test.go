package retail_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// A network that asks first gets its price fixed, and the code held.
func ExampleService_Authorize() {
	ctx, till, code := setUp()
	payment := retail.AuthorizeParams{Network: "greendot", Reference: "gd-1", Code: code, Amount: decimal.NewFromInt(200)}
	deposit, err := till.Authorize(ctx, payment)
	check(err)
	fmt.Println(deposit.Status)

	deposit, err = till.Deposit(ctx, retail.DepositParams(payment))
	check(err)
	fmt.Println(deposit.Status)

	_, err = till.Void(ctx, retail.VoidParams{Network: "greendot", Reference: "gd-1"})
	fmt.Println(errors.Is(err, onramp.ErrInvalidTransition))
	// Output:
	// authorized
	// applied
	// true
}

// Cash that cannot be applied is no error. It waits for an operator.
func ExampleService_Return() {
	ctx, till, code := setUp()
	_, err := till.Deposit(ctx, retail.DepositParams{Network: "greendot", Reference: "gd-1", Code: code, Amount: decimal.NewFromInt(600)})
	check(err)

	for deposit, err := range till.All(ctx, retail.ListParams{Status: retail.StatusUnapplied}) {
		check(err)
		deposit, err = till.Return(ctx, deposit.ID, onramp.Audit{Actor: "support", Note: "handed back at the store"})
		check(err)
		fmt.Println(deposit.Amount, deposit.Reason, deposit.Status)
	}
	// Output: 600.00 above_maximum returned
}

// setUp returns a sandbox's till, and the code of a pending cash-in.
func setUp() (context.Context, *retail.Service, string) {
	ctx := context.Background()
	system, err := sandbox.New(sandbox.Config{})
	check(err)
	customer, err := system.World.AddCustomer(ctx)
	check(err)
	at := sandbox.Locations(sandbox.GreenDot)[0]
	cashIn, err := system.CashIns.Create(ctx, cashin.CreateParams{
		CustomerID:  customer.ID,
		Destination: onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
		Location:    cashin.Location{ID: at.ID, Reference: at.Reference},
	})
	check(err)
	return ctx, system.Till, cashIn.Instructions.Code
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

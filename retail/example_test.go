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

// A till reports cash for a code, and the cash buys crypto. Repeating the message
// changes nothing.
func Example() {
	ctx, till, cashIn := setUp()
	payment := retail.DepositParams{Network: "greendot", Reference: "gd-1", Code: cashIn.Instructions.Code, Amount: decimal.NewFromInt(200)}
	first, err := till.Deposit(ctx, payment)
	check(err)
	again, err := till.Deposit(ctx, payment)
	check(err)
	fmt.Println(first.Amount, first.Currency, first.Status, again.ID == first.ID)
	// Output: 200.00 usd applied true
}

// A deposit's rules need no store.
func ExampleStateMachine() {
	machine := retail.StateMachine()
	fmt.Println(machine.Actions(retail.StatusAuthorized))
	fmt.Println(machine.Next(retail.StatusUnapplied, retail.ActionReturn))

	_, err := machine.Next(retail.StatusApplied, retail.ActionVoid)
	fmt.Println(errors.Is(err, onramp.ErrInvalidTransition))
	// Output:
	// [lapse void deposit set_aside]
	// returned <nil>
	// true
}

// A network that asks first gets its price fixed, and the code held.
func ExampleService_Authorize() {
	ctx, till, cashIn := setUp()
	code := cashIn.Instructions.Code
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
	ctx, till, cashIn := setUp()
	code := cashIn.Instructions.Code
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

// Cash with a mistyped code reaches its owner once an operator names the cash-in.
func ExampleService_ApplyTo() {
	ctx, till, cashIn := setUp()
	stray, err := till.Deposit(ctx, retail.DepositParams{Network: "greendot", Reference: "gd-1", Code: "12 34", Amount: decimal.NewFromInt(200)})
	check(err)
	fmt.Println(stray.Status, stray.Reason)

	preview, err := till.Preview(ctx, stray.ID, retail.PreviewParams{ResourceID: cashIn.ID})
	check(err)
	fmt.Println(preview.Destination.AmountNet, preview.Destination.Asset)

	deposit, err := till.ApplyTo(ctx, stray.ID, retail.ApplyToParams{
		ResourceID: cashIn.ID,
		Audit:      onramp.Audit{Actor: "ops-1", Note: "the receipt shows gd-1"},
	})
	check(err)
	fmt.Println(deposit.Status)
	// Output:
	// unapplied unknown_code
	// 195.00 usdc
	// applied
}

// A policy declines a purchase before the till takes its cash.
func ExamplePolicy() {
	smallSums := retail.PolicyFunc(func(_ context.Context, p retail.Proposal) (retail.Decision, error) {
		if p.Destination.Asset == "usdc" && p.Crypto.GreaterThan(decimal.NewFromInt(250)) {
			return retail.Decision{Decline: true, Reason: "at most 250 USDC during the pilot"}, nil
		}
		return retail.Decision{}, nil
	})
	ctx, till, cashIn := setUp(smallSums)
	deposit, err := till.Authorize(ctx, retail.AuthorizeParams{
		Network: "greendot", Reference: "gd-1", Code: cashIn.Instructions.Code, Amount: decimal.NewFromInt(300),
	})
	check(err)
	fmt.Println(deposit.Status, deposit.Reason == retail.ReasonDeclined)
	// Output: declined true
}

// setUp returns a sandbox's till, and a pending cash-in.
func setUp(policies ...retail.Policy) (context.Context, *retail.Service, cashin.CashIn) {
	ctx := context.Background()
	system, err := sandbox.New(sandbox.Config{Customize: func(w *sandbox.Wiring) { w.Retail.Policies = policies }})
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
	return ctx, system.Till, cashIn
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

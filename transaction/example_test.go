package transaction_test

import (
	"context"
	"fmt"
	"log"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

func ExampleStateMachine() {
	rules := transaction.StateMachine()
	fmt.Println(rules.Next(transaction.StateUnderReview, transaction.ActionReject))
	fmt.Println(rules.Actions(transaction.StateFundsPulled))
	// Output:
	// failed.refundPending <nil>
	// [hold deliver fail retry reassign]
}

func ExampleService_Postings() {
	ctx, system := context.Background(), must(sandbox.New(sandbox.Config{}))
	template := must(system.Templates.Create(ctx, ordertemplate.CreateParams{
		CustomerID: must(system.World.AddCustomer(ctx)).ID, RetailNetwork: "greendot", Amount: decimal.NewFromInt(200),
		Destination:   onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{ID: "wlt_1"}},
		DeveloperFees: []fees.Rule{fees.Fixed(decimal.NewFromInt(3)).To("wlt_fees")},
	}))
	deposit := must(system.Till.Deposit(ctx, retail.DepositParams{
		Network: "greendot", Reference: "gd-1", Code: template.Barcode, Amount: decimal.NewFromInt(200),
	}))
	must(0, system.Core.RunDue(ctx))

	for _, p := range must(system.Transactions.Postings(ctx, deposit.TransactionID)) {
		fmt.Println(p.Type, p.Amount, p.Asset, "debit", p.Debit.Type, "credit", p.Credit.Type)
	}
	// Output:
	// cash_received 200.00 usd debit retail_network credit customer
	// fee 3.00 usd debit customer credit developer
	// fee 4.00 usd debit customer credit oms
	// fee 1.00 usd debit customer credit oms
	// conversion 192.00 usd debit customer credit conversion
	// conversion 192.00 usdc debit conversion credit customer
	// delivery 192.00 usdc debit customer credit custody
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

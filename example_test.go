package onramp_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/transaction"
)

// myCustomers stands for the host's directory of customers.
type myCustomers struct{}

func (myCustomers) Customer(_ context.Context, id string) (onramp.Customer, error) {
	if id != "customer-1" {
		return onramp.Customer{}, onramp.ErrNotFound
	}
	return onramp.Customer{KYC: onramp.KYCApproved}, nil
}

// myCustody stands for whatever sends the host's crypto, at most once for a key.
type myCustody struct{}

func (myCustody) Deliver(_ context.Context, d transaction.Delivery) (transaction.DeliveryResult, error) {
	fmt.Println("sending", d.Amount, d.Destination.Asset)
	return transaction.DeliveryResult{Outcome: transaction.Delivered, TxHash: "0x4c8d"}, nil
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A cash-in, from wiring to delivery.
func Example() {
	ctx := context.Background()
	shops := retail.FixedLocations{{ID: "loc_1", Reference: "store-4521", Name: "Corner Pharmacy"}}

	core := must(onramp.New(onramp.Config{Store: memory.New(), Customers: myCustomers{}}))
	pricer := must(pricing.New(pricing.Config{
		Assets:  []pricing.Asset{pricing.USDCOnPolygon()},
		Rates:   pricing.FixedRates{"usdc": {Rate: decimal.NewFromInt(1)}},
		OMSFees: []fees.Rule{fees.Percentage(decimal.New(2, -2)), fees.Fixed(decimal.NewFromInt(1))},
	}))
	must(transaction.New(core, transaction.Config{Deliverer: myCustody{}}))
	till := must(retail.New(core, retail.Config{Networks: []retail.Network{retail.GreenDot(shops)}, Pricer: pricer}))
	cashIns := must(cashin.New(core, cashin.Config{}))

	// The customer asks for a code.
	cashIn := must(cashIns.Create(ctx, cashin.CreateParams{
		IdempotencyKey: "order-789",
		CustomerID:     "customer-1",
		Location:       cashin.Location{ID: "loc_1", Reference: "store-4521"},
		Destination: onramp.Destination{
			Asset: "usdc", Network: "polygon",
			Wallet: onramp.Wallet{BlockchainAddress: "0x1111111111111111111111111111111111111111"},
		},
	}))

	// The store reports the cash.
	deposit := must(till.Deposit(ctx, retail.DepositParams{
		Network: "greendot", Reference: "gd-1", Code: cashIn.Instructions.Code, Amount: decimal.NewFromInt(200),
	}))
	fmt.Println(deposit.Amount, deposit.Status)

	if err := core.RunDue(ctx); err != nil { // a service keeps core.Run going instead
		log.Fatal(err)
	}
	// Output:
	// 200.00 applied
	// sending 195 usdc
}

func ExampleError() {
	sys := must(sandbox.New(sandbox.Config{}))
	_, err := sys.CashIns.Create(context.Background(), cashin.CreateParams{CustomerID: "customer-1"})

	if errors.Is(err, onramp.ErrInvalidArgument) {
		fmt.Println(err)
	}
	if refusal, ok := errors.AsType[*onramp.Error](err); ok {
		fmt.Println(refusal.Param, refusal.Retryable())
	}
	// Output:
	// invalid_argument: destination.asset: is required
	// destination.asset false
}

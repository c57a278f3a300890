package cardorder_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/sandbox"
)

// must stands in for a host's error handling.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// A virtual card, from the order to its first use.
func Example() {
	ctx := context.Background()
	system := must(sandbox.New(sandbox.Config{}))
	orders, customer := system.CardOrders, must(system.World.AddCustomer(ctx))

	order := must(orders.Create(ctx, cardorder.CreateParams{CustomerID: customer.ID, Virtual: true}))
	fmt.Println(order.Status, order.Payment.AmountDue)

	hash := must(system.World.Pay(ctx, order)) // the customer's wallet does this
	must(orders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash}))
	order = must(orders.ConfirmPayment(ctx, order.ID))
	fmt.Println(order.Status, order.AmountPaid)

	order = must(orders.CreateCard(ctx, order.ID, cardorder.CreateCardParams{}))
	fmt.Println(order.Status, order.Card.Active)
	// Output:
	// PENDINGTRANSACTION 30.23
	// READY 30.23
	// CARDCREATED true
}

func ExampleService_AttachCoupon() {
	ctx := context.Background()
	system := must(sandbox.New(sandbox.Config{}))
	orders, customer := system.CardOrders, must(system.World.AddCustomer(ctx))
	if err := system.World.SetCoupon(ctx, "HALF", cardorder.Coupon{Rate: decimal.New(5, -1), MaxUses: 100}); err != nil {
		log.Fatal(err)
	}

	order := must(orders.Create(ctx, cardorder.CreateParams{CustomerID: customer.ID}))
	order = must(orders.AttachCoupon(ctx, order.ID, cardorder.AttachCouponParams{Code: "half"}))
	fmt.Println(order.TotalAmount, "-", order.TotalDiscount, "=", order.Payment.AmountDue)
	// Output: 30.23 - 15.12 = 15.11
}

// The worker confirms a payment that was not final when the customer asked.
func ExampleService_ConfirmPayment() {
	ctx := context.Background()
	system := must(sandbox.New(sandbox.Config{}))
	orders, customer := system.CardOrders, must(system.World.AddCustomer(ctx))
	order := must(orders.Create(ctx, cardorder.CreateParams{CustomerID: customer.ID}))
	hash := must(system.World.Pay(ctx, order))
	must(orders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash}))
	if err := system.World.SetFinal(ctx, hash, false); err != nil {
		log.Fatal(err)
	}

	_, err := orders.ConfirmPayment(ctx, order.ID)
	fmt.Println("pending:", errors.Is(err, onramp.ErrPaymentPending))

	if err := errors.Join(system.World.SetFinal(ctx, hash, true), system.Advance(ctx, time.Minute)); err != nil {
		log.Fatal(err)
	}
	fmt.Println(must(orders.Get(ctx, order.ID)).Status)
	// Output:
	// pending: true
	// READY
}

// A physical card for a customer who may not have one.
func ExampleService_CreateCard() {
	ctx := context.Background()
	system := must(sandbox.New(sandbox.Config{}))
	orders := system.CardOrders
	customer := must(system.World.AddCustomer(ctx, func(c *sandbox.Customer) { c.RiskScore = onramp.RiskRed }))
	order := must(orders.Create(ctx, cardorder.CreateParams{CustomerID: customer.ID}))
	must(orders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: must(system.World.Pay(ctx, order))}))
	must(orders.ConfirmPayment(ctx, order.ID))

	_, err := orders.CreateCard(ctx, order.ID, cardorder.CreateCardParams{})
	if refusal, ok := errors.AsType[*onramp.Error](err); ok {
		fmt.Println("for the host:", refusal.Unmet)
		fmt.Println("for the customer:", refusal.CustomerView().Unmet)
	}

	order = must(orders.Refund(ctx, order.ID, onramp.Audit{Actor: "ops", Note: "declined by compliance"}))
	fmt.Println(order.Status, order.RefundDue)
	// Output:
	// for the host: [risk_score pin]
	// for the customer: [kyc pin]
	// CANCELLED 30.23
}

// A customer pays 40.00 for a card that costs 30.23, and gets the rest back.
func ExampleService_ReturnPayment() {
	ctx := context.Background()
	system := must(sandbox.New(sandbox.Config{}))
	orders := system.CardOrders
	customer := must(system.World.AddCustomer(ctx, func(c *sandbox.Customer) { c.Wallets = []string{sandbox.Payer} }))
	order := must(orders.Create(ctx, cardorder.CreateParams{CustomerID: customer.ID}))
	hash := must(system.World.Mine(ctx, sandbox.ChainTransaction{Transfers: []sandbox.Transfer{
		{Token: order.Payment.Token, From: customer.Wallets[0], To: order.Payment.Recipient, Amount: decimal.NewFromInt(40)},
	}}))
	must(orders.AttachTransaction(ctx, order.ID, cardorder.AttachTransactionParams{Hash: hash}))
	must(orders.ConfirmPayment(ctx, order.ID))

	payment := must(orders.ListPayments(ctx, cardorder.PaymentListParams{OrderID: order.ID})).Data[0]
	fmt.Println(payment.Applied, "applied,", payment.Owed, "owed")

	ops := onramp.Audit{Actor: "ops"}
	payment = must(orders.ReturnPayment(ctx, payment.ID, cardorder.ReturnPaymentParams{Audit: ops}))
	refundHash := send(payment.LastReturn().Amount, payment.Sender) // from your own wallet
	payment = must(orders.RecordRefund(ctx, payment.ID, cardorder.RecordRefundParams{RefundTransactionHash: refundHash, Audit: ops}))
	fmt.Println(payment.LastReturn().Status)
	// Output:
	// 30.23 applied, 9.77 owed
	// sending 9.77 to 0x1111111111111111111111111111111111111111
	// sent
}

// send stands in for a host's wallet.
func send(amount onramp.Amount, to string) (hash string) {
	fmt.Println("sending", amount, "to", to)
	return "0x" + strings.Repeat("ab", 32)
}

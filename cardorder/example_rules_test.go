package cardorder_test

import (
	"errors"
	"fmt"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
)

func ExampleStateMachine() {
	machine := cardorder.StateMachine()
	fmt.Println(machine.Next(cardorder.StatusPendingTransaction, cardorder.ActionConfirmPayment))
	fmt.Println(machine.Actions(cardorder.StatusReady))

	_, err := machine.Next(cardorder.StatusReady, cardorder.ActionCancel)
	fmt.Println(errors.Is(err, onramp.ErrInvalidTransition))
	// Output:
	// READY <nil>
	// [update create_card refund]
	// true
}

func ExampleCheckPayment() {
	const myAddress, theirWallet = "0x2222222222222222222222222222222222222222", "0x1111111111111111111111111111111111111111"
	terms, customer := cardorder.GnosisPay(myAddress), onramp.Customer{Wallets: []string{theirWallet}}
	for _, euros := range []int64{25, 40} {
		receipt := cardorder.Receipt{Final: true, Transfers: []cardorder.Transfer{
			{Token: terms.Tokens[0].Address, From: theirWallet, To: myAddress, Amount: decimal.New(euros, 18).BigInt()},
		}}
		paid, err := cardorder.CheckPayment(terms, cardorder.Order{Virtual: true}, customer, receipt)
		fmt.Println(paid, errors.Is(err, onramp.ErrPaymentInsufficient))
	}
	// Output:
	// 0.00 true
	// 40.00 false
}

func ExampleUnmetRequirements() {
	terms := cardorder.Terms{Countries: []string{"DE"}}
	customer := onramp.Customer{KYC: onramp.KYCApproved, RiskScore: onramp.RiskGreen, Name: "Sam Example", Country: "DE"}
	order := cardorder.Order{Virtual: true, EmbossedName: "SAM EXAMPLE"}
	fmt.Println(cardorder.UnmetRequirements(terms, order, customer, cardorder.EncryptedPIN{}))
	// Output: [phone address]
}

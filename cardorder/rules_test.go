package cardorder_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/looplab/fsm"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/testkit/flowtest"
)

// The vendor's table of states. A move that keeps the status is left out, as it is there.
func TestNextStatuses(t *testing.T) {
	type statuses = []cardorder.Status
	const complete = cardorder.StatusTransactionComplete
	for status, want := range map[cardorder.Status]statuses{
		pending:     {cancelled, failed, ready, complete},
		complete:    {unconfirmed},
		unconfirmed: {ready},
		ready:       {created},
		created:     nil,
		cancelled:   nil,
		failed:      nil,
	} {
		var got statuses
		for _, action := range cardorder.StateMachine().Actions(status) {
			next := flowtest.Must(cardorder.StateMachine().Next(status, action))(t)
			if next != status && action != cardorder.ActionRefund { // the vendor has no refund
				got = append(got, next)
			}
		}
		flowtest.Equal(t, "after "+string(status), slices.Sorted(slices.Values(got)), want)
	}
}

func TestCancellableStatuses(t *testing.T) {
	for wide, want := range map[bool][]cardorder.Status{
		false: {pending},
		true:  {unconfirmed, failed, pending, cardorder.StatusTransactionComplete},
	} {
		machine := cardorder.Config{WideCancel: wide}.StateMachine()
		got := slices.DeleteFunc(machine.Statuses(), func(status cardorder.Status) bool {
			_, err := machine.Next(status, cardorder.ActionCancel)
			return errors.Is(err, onramp.ErrInvalidTransition)
		})
		flowtest.Equal(t, fmt.Sprint("with WideCancel ", wide), slices.Sorted(slices.Values(got)), want)
	}
}

func TestAHostDrivesTheRealFSMs(t *testing.T) {
	var entered []string
	callbacks := fsm.Callbacks{"enter_state": func(_ context.Context, e *fsm.Event) { entered = append(entered, e.Dst) }}
	drive := func(machine *fsm.FSM, actions ...string) {
		for _, action := range actions {
			if err := machine.Event(t.Context(), action); err != nil {
				t.Fatal(err)
			}
		}
	}
	o := cardorder.StateMachine().FSM(pending, callbacks)
	drive(o, "accept_payment", "request_confirmation", "confirm_requirements", "create_card")
	drive(cardorder.PaymentStateMachine().FSM(cardorder.PaymentUnapplied, callbacks), "apply", "refund", "return")
	flowtest.Equal(t, "entered", strings.Join(entered, " "), "TRANSACTIONCOMPLETE CONFIRMATIONREQUIRED READY CARDCREATED applied unapplied returned")
	flowtest.Equal(t, "an order with a card can be cancelled", o.Can("cancel"), false)
}

// The vendor's conditions for a successful payment, and then the library's own.
func TestCheckPayment(t *testing.T) {
	transfer := func(token, from, to, amount string) cardorder.Transfer {
		return cardorder.Transfer{Token: token, From: from, To: to, Amount: flowtest.Dec(amount).Shift(18).BigInt()}
	}
	final := func(transfers ...cardorder.Transfer) cardorder.Receipt {
		return cardorder.Receipt{Final: true, Transfers: transfers}
	}
	good := transfer(eure, wallet, recipient, "30.23")
	for _, c := range []struct {
		name, discount string
		receipt        cardorder.Receipt
		want           string
	}{
		{"the card is free", "30.23", cardorder.Receipt{}, "0.00"},
		{"the amount is paid in EURe to the recipient", "0", final(good), "30.23"},
		{"a coupon lowers the amount", "10", final(transfer(eure, wallet, recipient, "20.23")), "20.23"},
		{"another token", "0", final(transfer(usdc, wallet, recipient, "30.23")), "payment_mismatch"},
		{"another recipient", "0", final(transfer(eure, wallet, stranger, "30.23")), "payment_mismatch"},
		{"too little", "0", final(transfer(eure, wallet, recipient, "30.22")), "payment_insufficient"},
		{"partial transfers", "0", final(transfer(eure, wallet, recipient, "15"), transfer(eure, wallet, recipient, "15.23")), "payment_insufficient"},

		{"too much", "0", final(transfer(eure, wallet, recipient, "40")), "40.00"},
		{"a stranger's wallet", "0", final(transfer(eure, stranger, recipient, "30.23")), "payment_mismatch"},
		{"not final", "0", cardorder.Receipt{Transfers: []cardorder.Transfer{good}}, "payment_pending"},
		{"reverted", "0", cardorder.Receipt{Final: true, Reverted: true}, "payment_failed"},
		{"a negative discount", "-1", final(good), "invalid_argument"},
	} {
		o := order{TotalDiscount: onramp.Amount{Decimal: flowtest.Dec(c.discount)}}
		paid, err := cardorder.CheckPayment(cardorder.GnosisPay(recipient), o, onramp.Customer{Wallets: []string{wallet}}, c.receipt)
		flowtest.Equal(t, c.name, cmp.Or(string(codeOf(o, err)), paid.String()), c.want)
	}
	_, err := cardorder.CheckPayment(cardorder.Terms{}, order{}, onramp.Customer{}, final(good))
	flowtest.Refused(t, err, onramp.ErrInvalidArgument)
}

// The vendor's conditions for a card.
func TestUnmetRequirements(t *testing.T) {
	type application struct {
		onramp.Customer
		order
		pin cardorder.EncryptedPIN
	}
	for _, c := range []struct {
		name string
		edit func(*application)
		want string
	}{
		{"all is in order", func(*application) {}, ""},
		{"an orange risk score", func(a *application) { a.RiskScore = onramp.RiskOrange }, ""},
		{"a red risk score", func(a *application) { a.RiskScore = onramp.RiskRed }, "risk_score"},
		{"no verified phone", func(a *application) { a.PhoneVerified = false }, "phone"},
		{"no name", func(a *application) { a.Name = " " }, "name"},
		{"an unsupported country", func(a *application) { a.Country = "US" }, "country"},
		{"no address", func(a *application) { a.Address = nil }, "address"},
		{"KYC is not approved", func(a *application) { a.KYC = onramp.KYCPending }, "kyc"},
		{"no shipping details", func(a *application) { a.ShippingAddress = nil }, "shipping_address"},
		{"shipping to another country", func(a *application) { a.ShippingAddress = address("FR") }, "shipping_address"},
		{"no embossed name", func(a *application) { a.EmbossedName = "" }, "embossed_name"},
		{"no PIN", func(a *application) { a.pin = cardorder.EncryptedPIN{} }, "pin"},
		{"a virtual card", func(a *application) { a.Virtual, a.ShippingAddress, a.pin = true, nil, cardorder.EncryptedPIN{} }, ""},
	} {
		a := application{
			onramp.Customer{KYC: onramp.KYCApproved, RiskScore: onramp.RiskGreen, PhoneVerified: true, Name: "Sam", Country: "DE", Address: address("DE")},
			order{EmbossedName: "SAM", ShippingAddress: address("DE")}, pin(),
		}
		c.edit(&a)
		flowtest.Equal(t, c.name, fmt.Sprint(cardorder.UnmetRequirements(cardorder.GnosisPay(recipient), a.order, a.Customer, a.pin)), "["+c.want+"]")
	}
}

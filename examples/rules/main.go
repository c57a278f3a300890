// Command rules uses the library's rules alone, with no store, clock or provider.
// A host that has a system of its own can call them in the same way.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/looplab/fsm"
	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/ordertemplate"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

func main() {
	if err := run(os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer) error {
	now := time.Date(2026, time.January, 1, 12, 0, 0, 0, time.UTC)
	return errors.Join(price(out), walkStates(out), addCallback(out), evict(out, now), checkCard(out, now))
}

// price works out what 2,000.00 pesos buy.
func price(out io.Writer) error {
	d := decimal.RequireFromString
	terms := pricing.Terms{
		Currency:      "mxn",
		Asset:         pricing.USDCOnPolygon(),
		DeveloperFees: []fees.Rule{fees.Percentage(d("0.01")).AtLeast(d("30"))},
	}
	price, err := terms.Price(d("2000"), pricing.Quote{Currency: "mxn", Rate: d("0.05")})
	if err != nil {
		return err
	}
	fmt.Fprintln(out, price.Fees.Gross, "pesos, less", price.Fees.Totals.Total, "in fees, buy", price.Amount, "USDC")
	return nil
}

// walkStates takes a new resource of each type through its usual life.
func walkStates(out io.Writer) error {
	return errors.Join(
		walk(out, "cash-in", cashin.StateMachine(), cashin.ActionCreate, cashin.ActionPay),
		walk(out, "template", ordertemplate.StateMachine(), ordertemplate.ActionCreate, ordertemplate.ActionPay, ordertemplate.ActionComplete),
		walk(out, "deposit", retail.StateMachine(), retail.ActionAuthorize, retail.ActionDeposit),
		walk(out, "transaction", transaction.StateMachine(), transaction.ActionStart, transaction.ActionDeliver),
		walk(out, "card order", cardorder.StateMachine(), cardorder.ActionCreate, cardorder.ActionConfirmPayment, cardorder.ActionCreateCard),
	)
}

// walk serves all five state machines, since they have one shape.
func walk[S, A ~string](out io.Writer, name string, machine onramp.StateMachine[S, A], actions ...A) (err error) {
	var (
		status S // empty, until the resource exists
		passed []S
	)
	for _, action := range actions {
		if status, err = machine.Next(status, action); err != nil {
			return err
		}
		passed = append(passed, status)
	}
	fmt.Fprintln(out, "a", name, "goes through", passed)
	return nil
}

// addCallback drives a looplab/fsm machine that has a callback of the host's.
func addCallback(out io.Writer) error {
	machine := cashin.StateMachine()
	fmt.Fprintln(out, "a pending cash-in allows", machine.Actions(cashin.StatusPending))
	running := machine.FSM(cashin.StatusPending, fsm.Callbacks{
		"enter_expired": func(_ context.Context, e *fsm.Event) { fmt.Fprintln(out, "the callback heard of a", e.Event) },
	})
	return running.Event(context.Background(), string(cashin.ActionCancel))
}

// evict asks which template makes room for a new one, under a limit of two.
func evict(out io.Writer, now time.Time) error {
	active := func(id string, age time.Duration) ordertemplate.Template {
		return ordertemplate.Template{ID: id, Status: ordertemplate.StatusCreated, CreatedAt: now.Add(-age), ExpiresAt: now.Add(time.Hour - age)}
	}
	evicted, err := ordertemplate.Evict([]ordertemplate.Template{active("newer", time.Minute), active("older", 30*time.Minute)}, 2, now)
	for _, template := range evicted {
		fmt.Fprintln(out, "a third template evicts the", template.ID, "one")
	}
	return err
}

// checkCard asks whether a transfer pays for a card, and what the card still needs.
func checkCard(out io.Writer, now time.Time) error {
	const (
		recipient = "0x2222222222222222222222222222222222222222"
		wallet    = "0x1111111111111111111111111111111111111111"
	)
	terms := cardorder.GnosisPay(recipient)
	order := cardorder.Order{Virtual: true, EmbossedName: "SAM EXAMPLE", CreatedAt: now}
	customer := onramp.Customer{KYC: onramp.KYCApproved, RiskScore: onramp.RiskGreen, Name: "Sam Example", Country: "DE", Wallets: []string{wallet}}

	token := terms.Tokens[0]
	paid, err := cardorder.CheckPayment(terms, order, customer, cardorder.Receipt{
		Final: true, MinedAt: now,
		Transfers: []cardorder.Transfer{{Token: token.Address, From: wallet, To: recipient, Amount: terms.VirtualPrice.Shift(token.Decimals).BigInt()}},
	})
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "the transfer pays", paid, "and the card still needs", cardorder.UnmetRequirements(terms, order, customer, cardorder.EncryptedPIN{}))
	return nil
}

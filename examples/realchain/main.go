// Command realchain takes a real payment for a card order: EURe on Gnosis Chain,
// from one wallet to your own address. It makes no card, so pay only yourself.
//
//	CHAIN_RPC_URL=https://… go run ./examples/realchain -recipient 0x… -wallet 0x… -price 0.01
//
// Run again on the same database, it goes on with an order that is still unpaid.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cardorder/evm"
	"github.com/onramp/onramp/store/sqlite"
)

type settings struct {
	nodeURL, recipient, wallet, price, database string
}

func main() {
	s := settings{nodeURL: os.Getenv("CHAIN_RPC_URL")} // not a flag, which anyone could read with ps
	flag.StringVar(&s.recipient, "recipient", "", "your address, which gets the payment")
	flag.StringVar(&s.wallet, "wallet", "", "the address that pays")
	flag.StringVar(&s.price, "price", "30.23", "the price in EURe")
	flag.StringVar(&s.database, "db", "realchain.db", "the SQLite file")
	flag.Parse()
	if err := run(context.Background(), s, os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(ctx context.Context, s settings, in io.Reader, out io.Writer) error {
	if s.nodeURL == "" || s.recipient == "" || s.wallet == "" {
		return errors.New("CHAIN_RPC_URL, -recipient and -wallet are required")
	}
	price, err := onramp.ParseAmount(s.price)
	if err != nil {
		return err
	}
	st, err := sqlite.Open(ctx, s.database)
	if err != nil {
		return err
	}
	defer st.Close()
	core, err := onramp.New(onramp.Config{Store: st, Customers: owner(s.wallet)})
	if err != nil {
		return err
	}
	orders, err := newOrders(ctx, core, s.nodeURL, s.recipient, price)
	if err != nil {
		return err
	}
	return sell(ctx, orders, in, out)
}

func newOrders(ctx context.Context, core *onramp.Core, nodeURL, myAddress string, price decimal.Decimal) (*cardorder.Service, error) {
	terms := cardorder.GnosisPay(myAddress)
	terms.PhysicalPrice, terms.VirtualPrice = &price, &price

	chain, err := evm.New(evm.Config{URL: nodeURL})
	if err != nil {
		return nil, err
	}
	if err := chain.Check(ctx, terms.ChainID); err != nil {
		return nil, err
	}
	return cardorder.New(core, cardorder.Config{Terms: terms, Chain: chain, Issuer: noIssuer{}})
}

// owner stands in for a host's directory, with one verified customer.
func owner(wallet string) onramp.CustomersFunc {
	return func(context.Context, string) (onramp.Customer, error) {
		return onramp.Customer{KYC: onramp.KYCApproved, PhoneVerified: true, SourceOfFunds: true, Country: "DE", Wallets: []string{wallet}}, nil
	}
}

// noIssuer stands where a host's card processor goes.
type noIssuer struct{}

func (noIssuer) IssueCard(context.Context, cardorder.CardRequest) (cardorder.CardResult, error) {
	return cardorder.CardResult{Outcome: cardorder.Refused, Reason: "this example makes no cards"}, nil
}

func (noIssuer) FindCard(context.Context, string) (cardorder.CardResult, error) {
	return cardorder.CardResult{}, onramp.ErrNotFound
}

package main

import (
	"context"
	"fmt"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder/evm"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/ofac"
)

// wiring turns on every optional part, and swaps in the real providers that the
// flags ask for.
func (o options) wiring() (customize func(*sandbox.Wiring), err error) {
	var (
		chain    *evm.Reader
		screener *ofac.Screener
	)
	if o.chainRPC != "" {
		if chain, err = evm.New(evm.Config{URL: o.chainRPC}); err != nil {
			return nil, fmt.Errorf("-chain-rpc: %w", err)
		}
	}
	if o.sdn != "" {
		if screener, err = loadSDN(o.sdn); err != nil {
			return nil, fmt.Errorf("-sdn: %w", err)
		}
	}
	return func(w *sandbox.Wiring) {
		w.Transactions.KeyByPayment = true
		w.Transactions.ScreenAgainAfter = 10 * time.Minute
		w.CardOrders.Scan = true
		w.Ledger, w.Settlements = &ledger.Config{}, &settlement.Config{}
		if chain != nil {
			w.CardOrders.Chain = chain
		}
		if screener != nil {
			w.Transactions.Screener = screeners{screener, w.Transactions.Screener}
			w.Retail.Policies = append(w.Retail.Policies, screener)
		}
	}, nil
}

// loadSDN takes files of any age, which only a sandbox should do.
func loadSDN(dir string) (*ofac.Screener, error) {
	screener, err := ofac.New(ofac.Config{MaxAge: 100 * 365 * 24 * time.Hour, Resolver: custodial{}})
	if err != nil {
		return nil, err
	}
	_, err = screener.LoadDir(dir)
	return screener, err
}

// custodial says that no wallet id of the sandbox has an address.
type custodial struct{}

func (custodial) Address(context.Context, string, onramp.Destination) (string, error) { return "", nil }

// screeners clears a transaction only if each of them does, so that a customer
// can still be scripted for review beside the SDN list.
type screeners []transaction.Screener

func (all screeners) Screen(ctx context.Context, t transaction.Transaction) (result transaction.ScreeningResult, err error) {
	for _, screener := range all {
		if result, err = screener.Screen(ctx, t); err != nil || result.Verdict != transaction.Clear {
			break
		}
	}
	return result, err
}

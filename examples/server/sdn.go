package main

import (
	"context"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/ofac"
)

// useSDN screens against files of any age, which only a sandbox should do.
func useSDN(w *sandbox.Wiring, dir string) error {
	screener, err := ofac.New(ofac.Config{MaxAge: 100 * 365 * 24 * time.Hour, Resolver: custodial{}})
	if err != nil {
		return err
	}
	w.Transactions.Screener = screeners{screener, w.Transactions.Screener}
	w.Retail.Policies = append(w.Retail.Policies, screener)
	_, err = screener.LoadDir(dir)
	return err
}

// custodial says that no wallet id of the sandbox has an address.
type custodial struct{}

func (custodial) Resolve(context.Context, string, onramp.Destination) (string, error) { return "", nil }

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

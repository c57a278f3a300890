// Package shop is the host that the benchmark measures.
package shop

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/webhook"
)

// Shop is the library with default settings, a screener and one subscriber to
// every event. Its providers answer at once.
type Shop struct {
	*sandbox.System
	books books

	delivered, heard, completed, conflicts atomic.Int64
}

// Counts says what a shop has done so far.
type Counts struct {
	// Delivered and Heard count calls of the deliverer and of the subscriber.
	Delivered, Heard int64
	// Completed counts the commits of the deliverer's answers.
	Completed int64
	Conflicts int64
}

// New returns a shop on st, which keeps a ledger if asked to.
func New(st store.Store, withLedger bool) (*Shop, error) {
	s := &Shop{}
	var err error
	s.System, err = sandbox.New(sandbox.Config{Store: st, Clock: new(sandbox.Clock), Customize: func(w *sandbox.Wiring) {
		network := retail.GreenDot(retail.FixedLocations(sandbox.Locations(sandbox.GreenDot)))
		network.Codes = retail.RandomCodes{CashInDigits: 12} // days of a real host's codes are issued in seconds
		w.Core.Customers, w.Core.Observer = providers{s}, s.observe
		w.Pricing.Rates = pricing.FixedRates{"usdc": {Rate: decimal.NewFromInt(1)}}
		w.Transactions = transaction.Config{Deliverer: providers{s}, Screener: providers{s}}
		w.Retail = retail.Config{Networks: []retail.Network{network}}
		w.Templates.Initiator = nil
	}})
	if err != nil {
		return nil, err
	}
	subscriber := webhook.Subscriber{Name: "backend", Handler: webhook.Func(providers{s}.hear)}
	if _, err = webhook.New(s.Core, webhook.Config{Subscribers: []webhook.Subscriber{subscriber}}); err == nil && withLedger {
		err = s.books.open(s.Core)
	}
	return s, err
}

// Start runs the worker until stop is called. What the worker does on a first
// start is done by the time that Start returns.
func (s *Shop) Start(ctx context.Context) (stop func(), err error) {
	ctx, cancel := context.WithCancel(ctx)
	var running sync.WaitGroup
	running.Go(func() { _ = s.Core.Run(ctx) }) // it fails only if it is running already
	return func() { cancel(); running.Wait() }, s.Core.RunDue(ctx)
}

// Counts returns what the shop has done so far.
func (s *Shop) Counts() (Counts, error) {
	return Counts{s.delivered.Load(), s.heard.Load(), s.completed.Load(), s.conflicts.Load()}, nil
}

func (s *Shop) observe(_ context.Context, o onramp.Observation) {
	switch {
	case o.Type == onramp.ObservedConflict:
		s.conflicts.Add(1)
	case o.Type != onramp.ObservedCommit || o.Err != nil:
	case o.Name == "transaction.deliver":
		s.completed.Add(1)
	}
}

type providers struct{ shop *Shop }

func (providers) Customer(context.Context, string) (onramp.Customer, error) {
	return onramp.Customer{KYC: onramp.KYCApproved}, nil
}

func (providers) Screen(context.Context, transaction.Transaction) (transaction.ScreeningResult, error) {
	return transaction.ScreeningResult{Verdict: transaction.Clear}, nil
}

func (p providers) Deliver(context.Context, transaction.Delivery) (transaction.DeliveryResult, error) {
	return transaction.DeliveryResult{Outcome: transaction.Delivered, TxHash: fmt.Sprintf("0x%064x", p.shop.delivered.Add(1))}, nil
}

func (p providers) hear(context.Context, onramp.Event) error {
	p.shop.heard.Add(1)
	return nil
}

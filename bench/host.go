package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

const customers = 10_000

// host is the library with default settings, and providers that answer at once.
type host struct {
	*sandbox.System
	// sent counts calls of the deliverer, and completed the commits of its answers.
	sent, completed atomic.Int64
}

func newHost(st store.Store) (*host, error) {
	h := &host{}
	var err error
	h.System, err = sandbox.New(sandbox.Config{Store: st, Clock: new(sandbox.Clock), Customize: func(w *sandbox.Wiring) {
		network := retail.GreenDot(retail.FixedLocations(sandbox.Locations(sandbox.GreenDot)))
		network.Codes = retail.RandomCodes{CashInDigits: 12} // days of a real host's codes are issued in seconds
		w.Core.Customers, w.Core.Observer = h, h.observe
		w.Pricing.Rates = pricing.FixedRates{"usdc": {Rate: decimal.NewFromInt(1)}}
		w.Transactions = transaction.Config{Deliverer: h}
		w.Retail = retail.Config{Networks: []retail.Network{network}}
		w.Templates.Initiator = nil
	}})
	return h, err
}

func (h *host) Customer(context.Context, string) (onramp.Customer, error) {
	return onramp.Customer{KYC: onramp.KYCApproved}, nil
}

func (h *host) Deliver(context.Context, transaction.Delivery) (transaction.DeliveryResult, error) {
	return transaction.DeliveryResult{Outcome: transaction.Delivered, TxHash: fmt.Sprintf("0x%064x", h.sent.Add(1))}, nil
}

func (h *host) observe(_ context.Context, o onramp.Observation) {
	if o.Type == onramp.ObservedCommit && o.Name == "transaction.deliver" && o.Err == nil {
		h.completed.Add(1)
	}
}

func randomCustomer() string { return fmt.Sprintf("customer-%05d", rand.IntN(customers)) }

func randomKey() string { return fmt.Sprintf("%016x", rand.Uint64()) }

func destination() onramp.Destination {
	return onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{BlockchainAddress: sandbox.Payer}}
}

// create makes a cash-in, and returns the till's message that would pay it.
func (h *host) create(ctx context.Context) (retail.DepositParams, error) {
	cash, shop, key := decimal.NewFromInt(200), sandbox.Locations(sandbox.GreenDot)[0], randomKey()
	cashIn, err := h.CashIns.Create(ctx, cashin.CreateParams{
		IdempotencyKey:  key,
		CustomerID:      randomCustomer(),
		IndicatedAmount: &cash,
		Destination:     destination(),
		Location:        cashin.Location{ID: shop.ID, Reference: shop.Reference},
		DeveloperFees:   []fees.Rule{fees.Percentage(decimal.New(1, -2)).To("wlt_fees"), fees.Fixed(decimal.NewFromInt(1)).To("wlt_fees")},
		Metadata:        map[string]string{"order_id": key},
	})
	return retail.DepositParams{Network: sandbox.GreenDot, Reference: key, Code: cashIn.Instructions.Code, Amount: cash}, err
}

func (h *host) deposit(ctx context.Context, payment retail.DepositParams) error {
	deposit, err := h.Till.Deposit(ctx, payment)
	if err == nil && deposit.Status != retail.StatusApplied {
		err = fmt.Errorf("a deposit is %s: %s", deposit.Status, deposit.Reason)
	}
	return err
}

// buy is a caller's part of a purchase. The worker does the rest.
func (h *host) buy(ctx context.Context) error {
	payment, err := h.create(ctx)
	if err != nil {
		return err
	}
	return h.deposit(ctx, payment)
}

// purchases returns how many a second the callers and the worker complete.
func (h *host) purchases(ctx context.Context, callers, n int) (float64, error) {
	return h.timed(ctx, n, func() error { return share(ctx, callers, n, h.buy) })
}

// timed runs the worker while load starts n purchases. It stops the clock when
// the last is stored as completed, and then reads them all back.
func (h *host) timed(ctx context.Context, n int, load func() error) (rate float64, err error) {
	running, stop := context.WithCancel(ctx)
	stopped := make(chan error, 1)
	go func() { stopped <- h.Core.Run(running) }()
	defer func() { stop(); err = errors.Join(err, <-stopped) }()
	time.Sleep(20 * time.Millisecond) // for the worker to start

	since, began := h.Clock.Now().Truncate(time.Millisecond), time.Now()
	h.completed.Store(0)
	h.sent.Store(0)
	if err := load(); err != nil {
		return 0, err
	}
	if err := await(ctx, &h.completed, int64(n)); err != nil {
		return 0, err
	}
	rate = perSecond(n, began)
	return rate, h.verify(ctx, since, n)
}

func (h *host) verify(ctx context.Context, since time.Time, n int) error {
	delivered := 0
	params := transaction.ListParams{Status: transaction.StatusCompleted, Paging: onramp.Paging{Limit: 100, CreatedAfter: since}}
	for txn, err := range h.Transactions.All(ctx, params) {
		if err != nil {
			return err
		}
		if txn.Destination.AmountNet.String() == "192.00" && txn.Destination.TxHash != "" {
			delivered++
		}
	}
	return expect("completed transactions", delivered, n)
}

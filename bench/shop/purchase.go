package shop

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync/atomic"

	"github.com/shopspring/decimal"
	"golang.org/x/sync/errgroup"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cashin"
	"github.com/onramp/onramp/fees"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/transaction"
)

const (
	// Events is how many a purchase has, without an authorization.
	Events    = 5
	customers = 10_000
	// Each pays so many dollars for so much USDC.
	dollars, usdc = 200, 192
)

// RandomCustomer returns one of the shop's customers.
func RandomCustomer() string { return fmt.Sprintf("customer-%05d", rand.IntN(customers)) }

// RandomKey returns an idempotency key, or a till's reference.
func RandomKey() string { return fmt.Sprintf("%016x", rand.Uint64()) }

// Destination is where all the crypto goes.
func Destination() onramp.Destination {
	return onramp.Destination{Asset: "usdc", Network: "polygon", Wallet: onramp.Wallet{BlockchainAddress: sandbox.Payer}}
}

// Create makes a cash-in, and returns the till's message that would pay it.
func (s *Shop) Create(ctx context.Context) (retail.DepositParams, error) {
	cash, location, key := decimal.NewFromInt(dollars), sandbox.Locations(sandbox.GreenDot)[0], RandomKey()
	cashIn, err := s.CashIns.Create(ctx, cashin.CreateParams{
		IdempotencyKey:  key,
		CustomerID:      RandomCustomer(),
		IndicatedAmount: &cash,
		Destination:     Destination(),
		Location:        cashin.Location{ID: location.ID, Reference: location.Reference},
		DeveloperFees:   []fees.Rule{fees.Percentage(decimal.New(1, -2)).To("wlt_fees"), fees.Fixed(decimal.NewFromInt(1)).To("wlt_fees")},
		Metadata:        map[string]string{"order_id": key},
	})
	return retail.DepositParams{Network: sandbox.GreenDot, Reference: key, Code: cashIn.Instructions.Code, Amount: cash}, err
}

// Deposit pays a cash-in.
func (s *Shop) Deposit(ctx context.Context, payment retail.DepositParams) error {
	deposit, err := s.Till.Deposit(ctx, payment)
	if err == nil && deposit.Status != retail.StatusApplied {
		err = fmt.Errorf("a deposit is %s: %s", deposit.Status, deposit.Reason)
	}
	return err
}

// Buy is a caller's part of a purchase. The worker does the rest.
func (s *Shop) Buy(ctx context.Context) error {
	payment, err := s.Create(ctx)
	if err != nil {
		return err
	}
	return s.Deposit(ctx, payment)
}

// Load has the callers make n purchases between them.
func (s *Shop) Load(ctx context.Context, callers, n int) error { return Share(ctx, callers, n, s.Buy) }

// Settle returns once every purchase so far is in the books.
func (s *Shop) Settle(ctx context.Context) error { return s.Core.RunDue(ctx) }

// Verify reads back every purchase in the store, of which there should be n.
func (s *Shop) Verify(ctx context.Context, n int) error {
	found := 0
	for txn, err := range s.Transactions.All(ctx, transaction.ListParams{Status: transaction.StatusCompleted, Paging: onramp.Paging{Limit: 100}}) {
		if err != nil {
			return err
		}
		if txn.Destination.AmountNet.Equal(decimal.NewFromInt(usdc)) && txn.Destination.TxHash != "" {
			found++
		}
	}
	if found != n {
		return fmt.Errorf("found %d completed transactions, want %d", found, n)
	}
	return s.books.verify(ctx, n)
}

// Share has the callers do n calls between them.
func Share(ctx context.Context, callers, n int, call func(context.Context) error) error {
	group, ctx := errgroup.WithContext(ctx)
	var taken atomic.Int64
	for range callers {
		group.Go(func() error {
			for taken.Add(1) <= int64(n) {
				if err := call(ctx); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

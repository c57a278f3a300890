package ledger_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
)

// Cash that bought nothing is in the books from the moment that it is reported.
func Example() {
	ctx := context.Background()
	sys, err := sandbox.New(sandbox.Config{})
	check(err)
	core := sys.Core

	books, err := ledger.New(core, ledger.Config{})
	check(err)

	_, err = sys.Till.Deposit(ctx, retail.DepositParams{Network: "greendot", Reference: "gd-1", Code: "0", Amount: decimal.NewFromInt(40)})
	check(err)
	check(sys.Advance(ctx, 24*time.Hour))

	midnight := time.Date(2026, time.January, 2, 0, 0, 0, 0, time.UTC)
	balances, err := books.Balances(ctx, ledger.BalancesParams{At: midnight.Add(-time.Millisecond)})
	check(err)
	fmt.Println("complete:", balances.Complete)
	for _, b := range balances.Data {
		fmt.Println(b.Account, b.Balance, b.Asset)
	}
	// Output:
	// complete: true
	// retail_network:greendot 40.00 usd
	// unapplied:greendot -40.00 usd
}

func ExampleService_AddEntry() {
	ctx := context.Background()
	sys, err := sandbox.New(sandbox.Config{})
	check(err)
	books, err := ledger.New(sys.Core, ledger.Config{})
	check(err)

	_, err = books.AddEntry(ctx, ledger.EntryParams{
		IdempotencyKey: "funding-2026-01",
		Debit:          ledger.Account{Type: ledger.AccountCustody, ID: "polygon"},
		Credit:         ledger.Account{Type: ledger.AccountEquity},
		Asset:          "usdc",
		Amount:         decimal.NewFromInt(10_000),
		Audit:          onramp.Audit{Actor: "treasury", Note: "fund the wallet"},
	})
	check(err)
	check(sys.Advance(ctx, time.Second))

	statement, err := books.Statement(ctx, ledger.ListParams{Account: ledger.Account{Type: ledger.AccountCustody}})
	check(err)
	for _, line := range statement.Lines {
		fmt.Println(line.Posting.Memo, line.Change, line.Balance)
	}
	// Output: fund the wallet 10000.00 10000.00
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

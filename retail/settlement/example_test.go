package settlement_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/ledger"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/retail/settlement"
	"github.com/onramp/onramp/sandbox"
)

// Closing a day: the tills took 200.00 and 40.00, and the network's file has only the first.
func Example() {
	ctx := context.Background()
	sys, err := sandbox.New(sandbox.Config{})
	check(err)
	core := sys.Core

	books, err := ledger.New(core, ledger.Config{})
	check(err)
	settlements, err := settlement.New(core, settlement.Config{})
	check(err)

	for reference, dollars := range map[string]int64{"gd-1": 200, "gd-2": 40} {
		_, err := sys.Till.Deposit(ctx, retail.DepositParams{Network: "greendot", Reference: reference, Code: "0", Amount: decimal.NewFromInt(dollars)})
		check(err)
	}
	check(sys.Advance(ctx, 24*time.Hour))
	file := strings.NewReader("reference,amount,commission\ngd-1,200.00,3.95\n")

	from := time.Date(2026, time.January, 1, 0, 0, 0, 0, time.UTC)
	to := from.AddDate(0, 0, 1)
	trial, err := books.TrialBalance(ctx, ledger.TrialBalanceParams{At: to.Add(-time.Millisecond)})
	check(err)
	fmt.Println("complete:", trial.Complete)

	day, err := settlements.Import(ctx, settlement.ImportParams{Network: "greendot", From: from, To: to, File: file})
	check(err)
	fmt.Println("matched:", day.Matched, "expected:", day.Expected)

	for b, err := range settlements.AllBreaks(ctx, settlement.BreakListParams{Status: settlement.BreakOpen}) {
		check(err)
		fmt.Println(b.Kind, b.Reference, b.BooksAmount)
	}

	_, err = settlements.RecordPayment(ctx, day.ID, settlement.RecordPaymentParams{
		Amount: decimal.RequireFromString("196.05"),
		Audit:  onramp.Audit{Actor: "finance", Note: "wire of 2 January"},
	})
	check(err)

	check(sys.Advance(ctx, time.Second))
	owed, err := books.Balances(ctx, ledger.BalancesParams{Account: ledger.Account{Type: ledger.AccountRetailNetwork}})
	check(err)
	fmt.Println("the network still holds:", owed.Data[0].Balance)
	// Output:
	// complete: true
	// matched: 1 expected: 196.05
	// not_in_file gd-2 40.00
	// the network still holds: 40.00
}

// A network whose file has its own names, and the date and time in Pacific time.
func ExampleLayout() {
	ctx := context.Background()
	sys, err := sandbox.New(sandbox.Config{})
	check(err)
	core, pacific := sys.Core, time.FixedZone("PST", -8*60*60)

	settlements, err := settlement.New(core, settlement.Config{Layouts: map[string]settlement.Layout{
		"cornershop": {
			Columns: settlement.Columns{
				Reference: "Till Ref", Amount: "Principal", Commission: []string{"Store Fee", "Network Fee"},
				Date: "Day", Time: "Time (PST)", Ignore: []string{"Loyalty Points"},
			},
			DateForm: "01/02/06",
			TimeZone: pacific,
		},
	}})
	check(err)

	check(sys.Advance(ctx, 48*time.Hour))
	from := time.Date(2026, time.January, 1, 0, 0, 0, 0, pacific)
	preview, err := settlements.Import(ctx, settlement.ImportParams{
		Network: "cornershop", From: from, To: from.AddDate(0, 0, 1), DryRun: true,
		File: strings.NewReader("Till Ref;Day;Time (PST);Principal;Store Fee;Network Fee\ncs-9;01/01/26;8:11:21 AM;$75.00;1.00;.50\n"),
	})
	check(err)
	fmt.Println(preview.Total, preview.Commission, preview.Preview[0].Kind, preview.Preview[0].Date)
	// Output: 75.00 1.50 not_in_books 2026-01-01 16:11:21 +0000 UTC
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

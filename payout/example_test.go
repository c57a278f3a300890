package payout_test

import (
	"context"
	"errors"
	"fmt"
	"log"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/payout"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/sandbox"
)

func ExampleNew() {
	ctx, system := context.Background(), must(sandbox.New(sandbox.Config{}))
	core, pricer := system.Core, system.Pricer

	payouts, err := payout.New(core, payout.Config{
		Fees:     &payout.Fees{Pricer: pricer, Asset: "usdc", Network: "polygon", Minimum: decimal.NewFromInt(25)},
		Treasury: []payout.Treasury{{Asset: pricing.USDCOnPolygon(), Address: sandbox.Treasury}},
	})
	must(0, err)

	sweep := payout.TreasuryParams{IdempotencyKey: "sweep-2026-01", Amount: decimal.NewFromInt(5000)}
	for _, actor := range []string{"operator-1", "operator-2"} {
		sweep.Audit = onramp.Audit{Actor: actor}
		_, err := payouts.SendToTreasury(ctx, sweep)
		fmt.Println(actor, "waits for a second person:", errors.Is(err, onramp.ErrApprovalRequired))
	}
	must(0, core.RunDue(ctx))
	for _, p := range must(payouts.List(ctx, payout.ListParams{})).Data {
		fmt.Println(p.Reason, p.Status, p.Amount, p.Asset)
	}
	// Output:
	// operator-1 waits for a second person: true
	// operator-2 waits for a second person: false
	// treasury completed 5000.00 usdc
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

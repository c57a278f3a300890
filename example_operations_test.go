package onramp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleCore_Pause() {
	ctx, sys := context.Background(), must(sandbox.New(sandbox.Config{}))
	_, err := sys.Core.Pause(ctx, onramp.PauseNetwork("greendot"), onramp.Audit{Actor: "ops-3", Note: "custody is down"})
	check(err)

	for event, err := range sys.Core.AllEvents(ctx, onramp.EventListParams{Actor: "ops-3"}) {
		check(err)
		fmt.Println(event.Name, event.Note)
	}
	// Output: pause.started custody is down
}

func ExampleCore_Erase() {
	ctx, sys := context.Background(), must(sandbox.New(sandbox.Config{}))
	customer := must(sys.World.AddCustomer(ctx))
	_, err := sys.Core.Erase(ctx, customer.ID, onramp.EraseParams{Audit: onramp.Audit{Actor: "compliance-7"}})
	check(err)

	check(sys.Core.RunDue(ctx))
	fmt.Println(must(sys.Core.ErasureStatus(ctx, customer.ID)).Latest.FinishedAt)
	// Output: 2026-01-01 12:00:00 +0000 UTC
}

package playground_test

import (
	"context"
	"fmt"
	"log"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/sandbox/playground"
)

func ExampleDemo() {
	ctx := context.Background()
	system, err := sandbox.New(sandbox.Config{})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := playground.Demo(ctx, system); err != nil {
		log.Fatal(err)
	}
	for _, queue := range []onramp.Queue{onramp.QueueUnappliedCash, onramp.QueueReviews} {
		waiting, err := system.Core.Waiting(ctx, queue, 100)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(queue, len(waiting))
	}
	// Output:
	// unapplied_cash 5
	// reviews 2
}

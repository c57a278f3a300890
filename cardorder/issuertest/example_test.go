package issuertest_test

import (
	"context"
	"fmt"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/sandbox"
)

// One of the rules that Run holds an issuer to: a known key gets its first outcome,
// even in a request for another order.
func Example() {
	ctx, issuer := context.Background(), sandbox.NewWorld(nil, nil).Wiring().CardOrders.Issuer // yours goes here

	first, _ := issuer.IssueCard(ctx, cardorder.CardRequest{Key: "pay_1.1", OrderID: "co_1", Virtual: true})
	again, _ := issuer.IssueCard(ctx, cardorder.CardRequest{Key: "pay_1.1", OrderID: "co_2", Virtual: true})
	fmt.Println(again.Outcome, again.CardID == first.CardID)
	// Output: issued true
}

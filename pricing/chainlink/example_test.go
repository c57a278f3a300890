package chainlink_test

import (
	"context"
	"fmt"
	"log"
	"net/http"

	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/pricing/chainlink"
)

func Example() {
	const nodeURL = "http://127.0.0.1:8545"
	ctx := context.Background()

	config := chainlink.USDCOnPolygon()
	config.URL = nodeURL
	config.HTTPClient = &http.Client{Transport: newFakeNode()} // stands in for a node of Polygon
	rates, err := chainlink.New(config)
	if err != nil {
		log.Fatal(err)
	}
	quote, err := rates.Quote(ctx, pricing.QuoteRequest{Asset: pricing.USDCOnPolygon()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("rate", quote.Rate, "and gas", quote.Gas)
	// Output: rate 1 and gas 0.0025
}

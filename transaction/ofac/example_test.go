package ofac_test

import (
	"context"
	"fmt"
	"log"
	"strings"
	"time"

	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/ofac"
)

func Example() {
	// These stand in for sdn.csv and sdn_comments.csv.
	entries, comments := strings.NewReader(listing(listed)), strings.NewReader("")

	screener, err := ofac.New(ofac.Config{})
	if err != nil {
		log.Fatal(err)
	}
	report, err := screener.Load(ofac.LoadParams{Entries: entries, Comments: comments, DownloadedAt: time.Now()})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("addresses:", report.Addresses)

	var purchase transaction.Transaction
	purchase.Destination.Wallet.BlockchainAddress = strings.ToLower(listed)
	result, err := screener.Screen(context.Background(), purchase)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict)
	fmt.Println(result.Reason)
	// Output:
	// addresses: 1
	// hold
	// The destination is on the OFAC SDN list, in entry 7: EXAMPLE 7, LTD.
}

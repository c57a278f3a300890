package hotwallet_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/pricing"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/store/memory"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
)

type customers struct{}

func (customers) Customer(context.Context, string) (onramp.Customer, error) {
	return onramp.Customer{KYC: onramp.KYCApproved}, nil
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// This wires the wallet as the deliverer, which makes it a till policy too. Nothing
// contacts the node until the core's worker runs.
func Example() {
	core, err := onramp.New(onramp.Config{Store: memory.New(), Customers: customers{}})
	check(err)
	pricer, err := pricing.New(pricing.Config{
		Assets: []pricing.Asset{pricing.USDCOnPolygon()},
		Rates:  pricing.FixedRates{"usdc": {Rate: decimal.NewFromInt(1)}},
	})
	check(err)
	networks := []retail.Network{{Name: "corner", Maximum: decimal.NewFromInt(500)}}
	nodeURL, hexKey := "http://127.0.0.1:8545", strings.Repeat("42", 32) // a key for examples only

	signer, err := hotwallet.NewHexSigner(hexKey)
	check(err)
	config := hotwallet.USDCOnPolygon()
	config.URL, config.Signer = nodeURL, signer
	config.DailyCap = decimal.NewFromInt(50_000)
	wallet, err := hotwallet.New(core, config)
	check(err)

	_, err = transaction.New(core, transaction.Config{Deliverer: wallet})
	check(err)
	_, err = retail.New(core, retail.Config{Networks: networks, Pricer: pricer})
	check(err)

	fmt.Println("fund", signer.Address())
	// Output: fund 0x17c5185167401ed00cf5f5b2fc97d9bbfdb7d025
}

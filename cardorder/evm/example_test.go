package evm_test

import (
	"context"
	"fmt"
	"log"
	"net/http/httptest"

	"github.com/onramp/onramp/cardorder/evm"
)

func ExampleReader_Receipt() {
	node := httptest.NewServer(newFakeNode()) // stands in for a node of Gnosis Chain
	defer node.Close()

	reader, err := evm.New(evm.Config{URL: node.URL})
	if err != nil {
		log.Panic(err)
	}
	receipt, err := reader.Receipt(context.Background(), 100, txHash)
	if err != nil {
		log.Panic(err)
	}
	fmt.Println("final:", receipt.Final)
	for _, transfer := range receipt.Transfers {
		fmt.Println(transfer.Amount, "base units to", transfer.To)
	}
	// Output:
	// final: true
	// 30230000000000000000 base units to 0x00000000000000000000000000000000000000bb
}

func ExampleReader_Check() {
	node := httptest.NewServer(newFakeNode()) // stands in for a node of Gnosis Chain
	defer node.Close()

	reader, err := evm.New(evm.Config{URL: node.URL + "/v3/my-api-key", Confirmations: 12})
	if err != nil {
		log.Panic(err)
	}
	fmt.Println(reader.Check(context.Background(), 137))
	// Output: unavailable: the node gave no usable answer: it serves chain 100, not 137
}

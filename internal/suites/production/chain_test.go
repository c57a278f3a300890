//go:build unix

package production

import (
	"fmt"
	"testing"

	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/pricing/chainlink"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// polygon starts a node that has a token and two feeds at the addresses of the
// presets, so that the example runs as it is.
func polygon(t *testing.T) (anvil.Node, anvil.Stablecoin) {
	node := anvil.Start(t, 137)
	usdc, feeds := node.DeployStablecoin(), chainlink.USDCOnPolygon()
	code := anvil.Call[string](node, "eth_getCode", usdc.Address, "latest")
	usdc.Address = hotwallet.USDCOnPolygon().Token
	for address, code := range map[string]string{
		usdc.Address: code, feeds.Assets[0].Price.Address: feed(99_980_000), feeds.GasCoin.Address: feed(25_000_000),
	} {
		anvil.Call[any](node, "anvil_setCode", address, code)
	}
	return node, usdc
}

// feed returns the code of an AggregatorV3 feed with 8 decimals, whose answer is
// always as fresh as the block.
func feed(answer uint32) string {
	return "0x" +
		"60003560e01c63313ce56714602157" + // if the selector is decimals(), jump to 0x21
		"63" + fmt.Sprintf("%08x", answer) + "602052" + // word 1 is the answer
		"42606052" + // word 3 is the block's time
		"60a06000f3" + // return five words
		"00" +
		"5b600860005260206000f3" // 0x21: return 8
}

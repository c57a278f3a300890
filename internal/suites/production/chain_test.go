//go:build unix

package production

import (
	"testing"

	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/internal/testkit/contracts"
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
		usdc.Address: code, feeds.Assets[0].Price.Address: contracts.Feed(99_980_000), feeds.GasCoin.Address: contracts.Feed(25_000_000),
	} {
		anvil.Call[any](node, "anvil_setCode", address, code)
	}
	return node, usdc
}

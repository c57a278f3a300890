//go:build unix

package anvil

import (
	"math/big"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/jsonrpc"
)

// Stablecoin is a deployed token with 6 decimals, which can be paused and can
// block addresses. Each change to it mines a block.
type Stablecoin struct {
	Address string

	node   Node
	issuer string
}

// DeployStablecoin deploys a token with EIP-3009, as USDC has, from the node's first account.
func (n Node) DeployStablecoin() Stablecoin {
	n.t.Helper()
	return n.deployToken("Authorizing")
}

// DeployPlainStablecoin is DeployStablecoin for a token without EIP-3009.
func (n Node) DeployPlainStablecoin() Stablecoin {
	n.t.Helper()
	return n.deployToken("Stablecoin")
}

func (n Node) deployToken(contract string) Stablecoin {
	n.t.Helper()
	issuer := Call[[]string](n, "eth_accounts")[0]
	return Stablecoin{Address: n.Deploy(issuer, Compile(n.t)(contract)), node: n, issuer: issuer}
}

// SetGas sets an address's balance of the chain's own coin, such as "1.5".
func (n Node) SetGas(address, coins string) {
	n.t.Helper()
	Call[any](n, "anvil_setBalance", address, "0x"+decimal.RequireFromString(coins).Shift(18).BigInt().Text(16))
}

// Mint gives an address an amount, such as "192.50".
func (s Stablecoin) Mint(to, amount string) {
	s.node.t.Helper()
	s.node.Transact(s.issuer, s.Address, Calldata("mint(address,uint256)", decimal.RequireFromString(amount).Shift(6).BigInt(), to))
}

// Pause stops all transfers, or allows them again.
func (s Stablecoin) Pause(on bool) {
	s.node.t.Helper()
	s.node.Transact(s.issuer, s.Address, Calldata("pause(uint256)", flag(on)))
}

// Block stops transfers from and to an address, or allows them again.
func (s Stablecoin) Block(address string, on bool) {
	s.node.t.Helper()
	s.node.Transact(s.issuer, s.Address, Calldata("blacklist(address,uint256)", flag(on), address))
}

// Balance returns what an address holds at the latest block.
func (s Stablecoin) Balance(address string) decimal.Decimal {
	s.node.t.Helper()
	owner, _ := new(big.Int).SetString(address, 0)
	call := map[string]string{"to": s.Address, "data": Calldata("balanceOf(address)", owner)}
	return Call[jsonrpc.Big](s.node, "eth_call", call, "latest").Shift(-6)
}

func flag(on bool) *big.Int {
	if on {
		return big.NewInt(1)
	}
	return new(big.Int)
}

//go:build unix

package payouts

import (
	"maps"
	"net/http"
	"slices"
	"testing"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction/hotwallet"
)

// backup returns a function that restores the store as it is now, and restarts the host.
func (l *load) backup() func() {
	restore := l.store.Backup()
	return func() {
		flowtest.Must(0, restore())(l.t)
		l.Host = flowtest.Must(wallethost.New(l.config))(l.t)
	}
}

func (l *load) paidOnce(coin anvil.Stablecoin) {
	for n := range l.payments {
		flowtest.Equal(l.t, "balance", coin.Balance(wallethost.Recipient(n)), wallethost.Amount(n))
	}
}

func TestARestoreOfAPlainTokenOnARealNode(t *testing.T) {
	t.Parallel()
	const purchases = 5
	node, coin := fundedNode(t, anvil.Node.DeployPlainStablecoin)
	l := newLoad(t, node.URL, coin.Address, http.DefaultTransport, func() { node.Mine(1) }, purchases)
	restore := l.backup()
	l.takeCash()
	l.drain()
	restore()
	l.takeCash()
	l.drain()
	flowtest.Equal(t, "halt", flowtest.Must(l.Wallet.Status(t.Context()))(t).Halted, hotwallet.HaltUnknownTransaction)
	flowtest.Must(l.Wallet.Resume(t.Context(), flowtest.Operator()))(t)
	l.step()
	flowtest.Equal(t, "transactions", nonce(node, "pending"), purchases)
	l.paidOnce(coin)
}

// Purchases 1 and 2 are signed, reach only another node's pool, and are forgotten.
func TestTheTokenRefusesWhatARestoreWouldPayTwice(t *testing.T) {
	t.Parallel()
	node, coin := fundedNode(t, anvil.Node.DeployStablecoin)
	l := newLoad(t, node.URL, coin.Address, http.DefaultTransport, func() { node.Mine(1) }, 3)
	pay := func(n int) {
		flowtest.Must(l.Till.Deposit(t.Context(), l.payments[n]))(t)
		flowtest.Must(0, l.Core.RunDue(t.Context()))(t)
	}
	pay(0)
	l.drain()
	restore := l.backup()
	pay(1)
	pay(2)
	type pooled struct{ Hash, Input string }
	pool := anvil.Call[struct{ Pending map[string]map[string]pooled }](node, "txpool_content").Pending
	hidden := slices.Collect(maps.Values(pool))[0] // by nonce, of the one sender
	raw := anvil.Call[jsonrpc.Data](node, "eth_getRawTransactionByHash", hidden["2"].Hash)
	anvil.Call[any](node, "anvil_dropAllTransactions")
	restore()

	// Purchase 2 now takes nonce 1, and its forgotten transaction follows with nonce 2.
	pay(2)
	anvil.Call[any](node, "eth_sendRawTransaction", raw)
	node.Mine(1)
	// A stranger who saw purchase 1 in the other pool submits its authorization.
	carried := node.Transact(anvil.Call[[]string](node, "eth_accounts")[1], coin.Address, hidden["1"].Input)
	for range 6 {
		l.step()
	}
	flowtest.Must(l.Wallet.Resume(t.Context(), flowtest.Operator()))(t)
	pay(1)
	l.drain()
	l.paidOnce(coin)
	flowtest.Equal(t, "the hash of purchase 1", purchase(t.Context(), l.Host, 1).Destination.TxHash, carried)
}

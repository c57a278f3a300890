//go:build unix

package payouts

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction"
)

const funds = "1000000"

func fundedNode(t testing.TB, deploy func(anvil.Node) anvil.Stablecoin) (anvil.Node, anvil.Stablecoin) {
	node := anvil.Start(t, 137)
	coin := deploy(node)
	node.SetGas(wallethost.Sender, "100")
	coin.Mint(wallethost.Sender, funds)
	node.Mine(2)
	return node, coin
}

func nonce(node anvil.Node, block string) jsonrpc.Quantity {
	return anvil.Call[jsonrpc.Quantity](node, "eth_getTransactionCount", wallethost.Sender, block)
}

func TestTwoProcessesPayEachPurchaseOnceThroughEveryFault(t *testing.T) {
	t.Parallel()
	const purchases, blocked, held = 200, 3, 4 // the first are blocked, and the last are held in flight
	ctx, operator := t.Context(), flowtest.Operator()
	node, coin := fundedNode(t, anvil.Node.DeployStablecoin)
	proxy, url := startProxy(t, node.URL)
	site := site{Database: filepath.Join(t.TempDir(), "onramp.db"), URL: url, Token: coin.Address, Epoch: time.Now()}
	till := site.host(t)
	anvil.Call[any](node, "anvil_setBlockTimestampInterval", 2) // so that the authorizations of reverted transfers expire
	for n := range blocked {
		coin.Block(wallethost.Recipient(n), true)
	}
	taken := 0
	pay := func(more int) {
		for range more {
			flowtest.Must(till.Till.Deposit(ctx, flowtest.Must(till.Order(ctx, taken))(t)))(t)
			taken++
		}
	}
	workers := [2]func(){site.spawn(t), site.spawn(t)}
	pay(40)

	ticker, deadline := time.NewTicker(40*time.Millisecond), time.Now().Add(4*time.Minute)
	defer ticker.Stop()
	until := func(what string, mine bool, done func() bool) {
		t.Helper()
		for ; !done(); <-ticker.C {
			if time.Now().After(deadline) {
				t.Fatalf("still waiting for %s, with the wallet at %+v", what, flowtest.Must(till.Wallet.Status(ctx))(t))
			} else if mine {
				node.Mine(1)
			}
		}
	}
	// inFlight mines eight more payouts, and stops while the pool holds others.
	inFlight := func() jsonrpc.Quantity {
		t.Helper()
		goal := nonce(node, "latest") + 8
		pay(8)
		until("more payouts", true, func() bool { return nonce(node, "latest") >= goal })
		pay(17) // more than one block can take
		until("payouts in the pool", true, func() bool { return nonce(node, "pending") > nonce(node, "latest") })
		return nonce(node, "latest")
	}
	restart := func(i int) {
		inFlight()
		workers[i]()
		workers[i] = site.spawn(t)
	}

	restart(0)
	inFlight()
	anvil.Call[any](node, "anvil_dropAllTransactions")

	before := inFlight()
	node.Mine(1)
	anvil.Call[any](node, "anvil_reorg", 2, []any{})
	if after := nonce(node, "latest"); after > before {
		t.Fatalf("the reorganisation undid nothing: nonce %d, then %d", before, after)
	}

	stuck := inFlight()
	until("a raise that outbids the spike", true, func() bool {
		anvil.Call[any](node, "anvil_setNextBlockBaseFeePerGas", jsonrpc.Quantity(200e9).String())
		return nonce(node, "latest") > stuck
	})
	restart(1)

	inFlight()
	coin.Pause(true)
	node.Mine(1)
	coin.Pause(false)

	status := func(n int) transaction.Transaction { return purchase(ctx, till, n) }
	settled := 0
	settle := func(upTo int) func() bool {
		return func() bool {
			for ; settled < upTo; settled++ {
				if tx := status(settled); tx.SubStatus == transaction.SubStatusUnderReview {
					_, _ = till.Transactions.Reject(ctx, tx.ID, operator) // refused until the cancel is final
					return false
				} else if tx.Status == transaction.StatusProcessing {
					return false
				}
			}
			return true
		}
	}
	pay(purchases - held - taken)
	until("the payouts", true, settle(purchases-held))
	pay(held)
	until("the last payouts in the pool", false, func() bool { return nonce(node, "pending") == nonce(node, "latest")+held })
	for n := purchases - held; n < purchases; n++ {
		flowtest.Must(till.Transactions.Hold(ctx, status(n).ID, operator))(t)
		_, _ = till.Transactions.Reject(ctx, status(n).ID, operator)
	}
	until("a cancel in the pool", false, func() bool {
		type byNonce map[string]struct{ Input string }
		for _, pool := range anvil.Call[struct{ Pending map[string]byNonce }](node, "txpool_content").Pending {
			for _, tx := range pool {
				if strings.HasPrefix(tx.Input, "0x5a049a70") { // cancelAuthorization
					return true
				}
			}
		}
		_, _ = till.Transactions.Reject(ctx, status(purchases-held).ID, operator)
		return false
	})
	until("the cancels", true, settle(purchases))
	node.Mine(3)

	left, refunded := flowtest.Dec(funds), 0
	for n := range purchases {
		tx, want := status(n), wallethost.Amount(n)
		if tx.Status == transaction.StatusFailed {
			want, refunded = decimal.Zero, refunded+1
		} else if receipt := anvil.Call[struct{ Status string }](node, "eth_getTransactionReceipt", tx.Destination.TxHash); receipt.Status != "0x1" {
			t.Errorf("purchase %d names a hash with status %q", n, receipt.Status)
		}
		if n < purchases-held {
			flowtest.Equal(t, fmt.Sprint("refund of purchase ", n), tx.Status == transaction.StatusFailed, n < blocked)
		}
		flowtest.Equal(t, fmt.Sprint("balance of recipient ", n), coin.Balance(wallethost.Recipient(n)), want)
		left = left.Sub(want)
	}
	flowtest.Equal(t, "balance of the wallet", coin.Balance(wallethost.Sender), left)
	proxy.mu.Lock()
	defer proxy.mu.Unlock()
	flowtest.Equal(t, "sorts of answer from the proxy", len(proxy.faults), 4)
	t.Logf("%d refunded, %d transactions mined; requests by fault: %v", refunded, nonce(node, "latest"), proxy.faults)
}

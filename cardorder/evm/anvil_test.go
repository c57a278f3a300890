//go:build unix

package evm_test

import (
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/cardorder/evm"
	"github.com/onramp/onramp/internal/testkit/anvil"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/sandbox"
)

// treasury is paid only in the test of scanning.
const treasury = "0x00000000000000000000000000000000000000b2"

// shop sells cards for a token on a devnet.
type shop struct {
	anvil.Node
	wallet, relayer           string
	euro, counterfeit, pooled string // two tokens and a smart account
	price                     *big.Int
}

func openShop(t *testing.T) shop {
	code := anvil.Compile(t)
	s := shop{Node: anvil.Start(t, chainID), price: flowtest.Dec("30.23").Shift(18).BigInt()}
	accounts := anvil.Call[[]string](s.Node, "eth_accounts")
	s.wallet, s.relayer = accounts[0], accounts[1]
	s.euro, s.counterfeit, s.pooled = s.Deploy(s.relayer, code("Token")), s.Deploy(s.relayer, code("Token")), s.Deploy(s.relayer, code("Account"))
	for _, grant := range [][2]string{{s.euro, s.wallet}, {s.counterfeit, s.wallet}, {s.euro, s.pooled}} {
		s.Transact(s.relayer, grant[0], anvil.Calldata("mint(address,uint256)", flowtest.Dec("1000").Shift(18).BigInt(), grant[1]))
	}
	return s
}

func (s shop) pay(token, to string, amount *big.Int) string {
	return s.Transact(s.wallet, token, anvil.Calldata("transfer(address,uint256)", amount, to))
}

// purchase is an order with a hash attached.
type purchase struct {
	*flowtest.Env
	id string
}

func (s shop) order(confirmations int, wallet, hash string) purchase {
	t := s.T
	env := flowtest.New(t, flowtest.Memory(t), func(w *sandbox.Wiring) {
		w.CardOrders.Chain = flowtest.Must(evm.New(evm.Config{URL: s.URL, Confirmations: confirmations}))(t)
		w.CardOrders.Terms.Tokens = []cardorder.Token{{Address: s.euro, Decimals: 18}}
		w.CardOrders.Terms.Recipient = recipient
	})
	customer := env.Customer(func(c *sandbox.Customer) { c.Wallets = []string{wallet} })
	order := flowtest.Must(env.CardOrders.Create(t.Context(), cardorder.CreateParams{CustomerID: customer}))(t)
	flowtest.Must(env.CardOrders.AttachTransaction(t.Context(), order.ID, cardorder.AttachTransactionParams{Hash: hash}))(t)
	return purchase{env, order.ID}
}

func (p purchase) confirm(want onramp.ErrorCode) {
	p.T.Helper()
	order, err := p.CardOrders.ConfirmPayment(p.T.Context(), p.id)
	if want != "" {
		_ = flowtest.Refused(p.T, err, want)
		return
	}
	flowtest.Equal(p.T, "paid", flowtest.Must(order, err)(p.T).AmountPaid.String(), "30.23")
}

func (p purchase) is(want cardorder.Status) {
	p.T.Helper()
	flowtest.Equal(p.T, "status", flowtest.Must(p.CardOrders.Get(p.T.Context(), p.id))(p.T).Status, want)
}

func TestRealNode(t *testing.T) {
	const pending, ready = cardorder.StatusPendingTransaction, cardorder.StatusReady
	s := openShop(t)
	run := func(name string, test func(shop)) {
		t.Run(name, func(t *testing.T) {
			s := s
			s.T = t
			test(s)
		})
	}
	viaAccount := s.Transact(s.relayer, s.pooled, anvil.Calldata("pay(address,address,uint256)", s.price, s.euro, recipient))
	for _, c := range []struct {
		name, wallet, hash string
		refusal            onramp.ErrorCode
		status             cardorder.Status
	}{
		{"paid", s.wallet, s.pay(s.euro, recipient, s.price), "", ready},
		{"one base unit short", s.wallet, s.pay(s.euro, recipient, new(big.Int).Sub(s.price, big.NewInt(1))), onramp.ErrPaymentInsufficient, pending},
		{"wrong token", s.wallet, s.pay(s.counterfeit, recipient, s.price), onramp.ErrPaymentMismatch, pending},
		{"wrong recipient", s.wallet, s.pay(s.euro, payer, s.price), onramp.ErrPaymentMismatch, pending},
		{"reverted", s.wallet, s.pay(s.euro, recipient, new(big.Int).Lsh(s.price, 20)), onramp.ErrPaymentFailed, cardorder.StatusFailedTransaction},
		{"unknown", s.wallet, txHash, onramp.ErrPaymentPending, pending},
		{"a smart account pays", s.pooled, viaAccount, "", ready},
		{"its relayer does not", s.relayer, viaAccount, onramp.ErrPaymentMismatch, pending},
	} {
		run(c.name, func(s shop) {
			s.Mine(2)
			p := s.order(0, c.wallet, c.hash)
			p.confirm(c.refusal)
			p.is(c.status)
		})
	}

	for name, c := range map[string]struct{ confirmations, depth int }{"finalized": {0, 3}, "five confirmations": {5, 5}} {
		run("not final and then final/"+name, func(s shop) {
			p := s.order(c.confirmations, s.wallet, s.pay(s.euro, recipient, s.price))
			p.confirm(onramp.ErrPaymentPending)
			for range c.depth - 1 {
				p.Wait(time.Hour)
				p.is(pending)
				s.Mine(1)
			}
			p.Wait(time.Hour)
			p.is(ready)
			p.confirm("")
		})
	}

	run("reorganised away", func(s shop) {
		p := s.order(0, s.wallet, s.pay(s.euro, recipient, s.price))
		p.confirm(onramp.ErrPaymentPending)
		anvil.Call[any](s.Node, "anvil_reorg", 1, []any{})
		s.Mine(10)
		p.Wait(time.Hour)
		p.confirm(onramp.ErrPaymentPending)
		p.is(pending)
	})

	run("scanning", testScanning)

	run("another chain", func(s shop) {
		says(s.T, flowtest.Must(evm.New(evm.Config{URL: s.URL}))(s.T).Check(s.T.Context(), 1), "serves chain 100, not 1")
	})
}

func testScanning(s shop) {
	t := s.T
	scanFrom := func(block uint64) func(*sandbox.Wiring) {
		return func(w *sandbox.Wiring) {
			w.CardOrders.Chain, w.CardOrders.ScanFrom = flowtest.Must(evm.New(evm.Config{URL: s.URL}))(t), block
			w.CardOrders.Terms.Tokens, w.CardOrders.Terms.Recipient = []cardorder.Token{{Address: s.euro, Decimals: 18}}, treasury
		}
	}
	env := flowtest.New(t, flowtest.Memory(t), scanFrom(0))
	env.Clock.Advance(time.Since(env.Clock.Now())) // to the node's time
	finds := func(what string, want ...string) {
		t.Helper()
		env.Wait(time.Hour)
		var got []string
		for p, err := range env.CardOrders.AllPayments(t.Context(), cardorder.PaymentListParams{}) {
			flowtest.Equal(t, "owed", flowtest.Must(p, err)(t).Owed.String()+" to "+p.Sender, "30.23 to "+s.wallet)
			got = append(got, p.TransactionHash)
		}
		flowtest.Equal(t, what, slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want)))
	}

	earlier := s.pay(s.euro, treasury, s.price)
	s.Mine(2)
	finds("payments from before scanning was turned on")

	s.pay(s.euro, treasury, big.NewInt(1e16-1))
	s.pay(s.counterfeit, treasury, s.price)
	s.pay(s.euro, payer, s.price)
	first := s.pay(s.euro, treasury, s.price)
	finds("payments that are not final")
	s.Mine(2)
	finds("final payments", first)

	s.pay(s.euro, treasury, s.price)
	finds("payments before a reorganisation", first)
	anvil.Call[any](s.Node, "anvil_reorg", 1, []any{})
	s.Mine(3)
	finds("payments after a reorganisation", first)

	whileDown := s.pay(s.euro, treasury, s.price)
	s.Mine(20)
	env = env.Instance(scanFrom(0))
	finds("payments after a restart", first, whileDown)
	env = env.Instance(scanFrom(1))
	finds("payments from a given block", earlier, first, whileDown)
}

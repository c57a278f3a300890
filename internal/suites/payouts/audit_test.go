package payouts

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
)

// auditor holds the simulation's invariants. It judges by the chain, and checks
// an outcome at the moment when it is committed.
type auditor struct {
	t     *testing.T
	chain *modelchain.Chain
	store *wallethost.Store

	mu        sync.Mutex
	transfers [][]byte
	rejected  map[int]bool
	refunded  map[int]bool
	reviewed  map[int]bool
	// backup is nil once a refund has followed it, which a restore would forget.
	backup func() error
	// heard is the first broadcast since the last restore.
	heard int
	// broken: transfers have reverted for no reason. forgot: the key has sent what
	// the records lack. overridden: an operator has dismissed what was not found.
	broken, forgot, overridden bool
}

func newAuditor(t *testing.T, chain *modelchain.Chain, st *wallethost.Store) *auditor {
	return &auditor{t: t, chain: chain, store: st, rejected: map[int]bool{}, refunded: map[int]bool{}, reviewed: map[int]bool{}}
}

func (a *auditor) lock() (unlock func()) {
	a.mu.Lock()
	return a.mu.Unlock
}

func (a *auditor) allow(exception *bool) {
	defer a.lock()()
	*exception = true
}

func (a *auditor) rejecting(n int) {
	defer a.lock()()
	a.rejected[n] = true
}

func (a *auditor) mayHalt() bool {
	defer a.lock()()
	return a.forgot
}

// mayOverride is an operator's look at a block explorer: the transaction must be
// final, and neither a payment nor a cancel.
func (a *auditor) mayOverride(nonce uint64) bool {
	defer a.lock()()
	receipts, finalized := a.chain.Receipts()
	receipts = slices.DeleteFunc(receipts, carried)
	if nonce < uint64(len(receipts)) && (!receipts[nonce].Reverted && receipts[nonce].Raw != "" || receipts[nonce].Height > finalized) {
		return false
	}
	a.overridden = true
	return true
}

func (a *auditor) backUp() {
	defer a.lock()()
	a.backup = a.store.Backup()
}

func (a *auditor) restore() {
	defer a.lock()()
	if a.backup != nil {
		a.forgot, a.heard = true, len(a.chain.Heard())
		if err := a.backup(); err != nil {
			a.t.Fatal(err)
		}
	}
}

func carried(r modelchain.Receipt) bool { return r.Carried }

func pays(tx *modelchain.Tx, n int) bool {
	to, _, _ := tx.Transfer()
	return to == wallethost.Recipient(n)
}

func (a *auditor) committed(writes []store.Write) {
	defer a.lock()()
	for _, w := range writes {
		n, _ := strconv.Atoi(strings.TrimPrefix(w.Owner, "customer-"))
		switch {
		case w.Kind == kernel.KindWalletTransfer:
			a.transfers = append(a.transfers, w.Data)
		case w.Kind == kernel.KindTransaction && w.Status == string(transaction.StatusCompleted):
			a.checkCompleted(n, w.Data)
		case w.Kind == kernel.KindTransaction && strings.HasPrefix(w.Status, string(transaction.StatusFailed)):
			a.checkFailed(n)
		case w.Kind == kernel.KindTransaction && w.Status == string(transaction.SubStatusUnderReview) && bytes.Contains(w.Data, []byte(`"cause":"deliverer"`)):
			a.checkReview(n)
		}
	}
}

func (a *auditor) checkCompleted(n int, record []byte) {
	receipts, finalized := a.chain.Receipts()
	if !slices.ContainsFunc(receipts, func(r modelchain.Receipt) bool {
		return r.Paid && r.Height <= finalized && pays(r.Tx, n) && bytes.Contains(record, []byte(`"txHash":"`+r.Hash))
	}) {
		a.t.Errorf("purchase %d completed without the hash of a final transfer", n)
	}
}

func (a *auditor) checkFailed(n int) {
	a.refunded[n], a.backup = true, nil
	receipts, finalized := a.chain.Receipts()
	final := slices.DeleteFunc(receipts, func(r modelchain.Receipt) bool { return r.Height > finalized })
	reverted := slices.ContainsFunc(final, func(r modelchain.Receipt) bool { return r.Reverted && pays(r.Tx, n) })
	if a.chain.State().Authorizations {
		for _, tx := range a.chain.Heard() { // also those that a restore has forgotten
			if pays(tx, n) && !slices.ContainsFunc(final, func(r modelchain.Receipt) bool { return r.Cancelled && r.Call().Nonce == tx.Call().Nonce }) {
				a.t.Errorf("purchase %d failed without a final cancel of its authorization", n)
			}
		}
	} else if slices.ContainsFunc(a.chain.Heard()[a.heard:], func(tx *modelchain.Tx) bool { return pays(tx, n) && tx.Nonce >= uint64(len(final)) }) {
		a.t.Errorf("purchase %d failed while a transfer for it could still be mined", n)
	}
	if !a.rejected[n] && (!a.broken || !reverted) {
		a.t.Errorf("purchase %d failed with neither a rejection nor an unexplained revert", n)
	}
}

func (a *auditor) checkReview(n int) {
	for _, tx := range a.chain.Heard()[a.heard:] {
		if call := tx.Call(); pays(tx, n) && call.ValidBefore > time.Now().Unix() && !a.chain.State().Used[call.Nonce] && !a.reviewed[n] {
			a.t.Errorf("the wallet put purchase %d under review while its authorization could still be used", n)
		}
	}
	a.reviewed[n] = true
}

func (a *auditor) broadcast(q modelchain.Request) {
	defer a.lock()()
	if !slices.ContainsFunc(a.transfers, func(record []byte) bool { return bytes.Contains(record, q.Params[0]) }) {
		a.t.Error("a transaction was broadcast before it was stored")
	}
}

func (a *auditor) checkChain() {
	defer a.lock()()
	tokens := a.chain.State().Tokens
	for n := range simPurchases {
		switch got := tokens[wallethost.Recipient(n)]; {
		case got != 0 && got != wallethost.Amount(n).Shift(6).IntPart():
			a.t.Fatalf("purchase %d was paid %d millionths", n, got)
		case got != 0 && a.refunded[n]:
			a.t.Fatalf("purchase %d was both paid and refunded", n)
		}
	}
	if len(a.chain.Simulated()) > 0 {
		a.t.Fatal("a node was asked to simulate an authorization")
	}
	const ceiling = 500 * modelchain.Gwei
	for _, tx := range a.chain.Heard() {
		if _, _, transfer := tx.Transfer(); transfer && tx.Cap > ceiling || tx.Cap > ceiling*9/8+1 {
			a.t.Fatalf("nonce %d offered %d wei", tx.Nonce, tx.Cap)
		}
	}
}

// unfinished says what has yet to settle, if anything.
func (a *auditor) unfinished(h *wallethost.Host, taken int) string {
	for n := range taken {
		if tx := purchase(a.t.Context(), h, n); tx.Status != transaction.StatusCompleted && tx.Status != transaction.StatusFailed {
			return fmt.Sprintf("purchase %d is %q: %s", n, tx.SubStatus, tx.LastError)
		}
	}
	if s, err := h.Wallet.Status(a.t.Context()); err != nil || s.Halted != "" || s.InFlight > 0 || len(s.Alerts) > 0 {
		return fmt.Sprintf("the wallet is %+v, %v", s, err)
	}
	return ""
}

func (a *auditor) checkEnd(h *wallethost.Host, taken int) {
	if what := a.unfinished(h, taken); what != "" {
		wallets, _ := a.store.List(a.t.Context(), store.Query{Kind: kernel.KindWallet, Limit: 1})
		a.t.Fatalf("an hour after the last fault, %s\n%s", what, wallets[0].Data)
	}
	defer a.lock()()
	receipts, _ := a.chain.Receipts()
	spent, recorded, trace := decimal.Zero, decimal.Zero, ""
	for _, r := range receipts {
		if trace += r.Hash[2:4]; r.Raw != "" {
			spent = spent.Add(decimal.New(r.GasUsed*r.Price, -18))
		}
	}
	for _, record := range flowtest.Must(a.store.List(a.t.Context(), store.Query{Kind: kernel.KindWalletTransfer, Limit: 100}))(a.t) {
		var transfer struct {
			Body struct {
				Spent []struct{ Gas decimal.Decimal }
			}
		}
		if err := json.Unmarshal(record.Data, &transfer); err != nil {
			a.t.Fatal(err)
		}
		for _, spend := range transfer.Body.Spent {
			recorded = recorded.Add(spend.Gas)
		}
	}
	if recorded.GreaterThan(spent) || !a.overridden && !recorded.Equal(spent) {
		a.t.Errorf("the transfers record %v of gas, and the chain took %v", recorded, spent)
	}
	a.t.Logf("%d purchases, %d refunded, %d mined, forgot=%v: %s", taken, len(a.refunded), len(receipts), a.forgot, trace)
}

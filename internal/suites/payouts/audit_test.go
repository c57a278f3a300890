package payouts

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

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
	// last has each purchase as it was last committed.
	last map[int]transaction.Transaction
	// searched has each block that a search for the key's transactions has asked about.
	searched map[uint64]bool
	// backup is nil once a refund has followed it, which a restore would forget.
	backup func() error
	// blankBackup says that the backup has no transfer, and blank that the last start was from such a one.
	blankBackup, blank bool
	// heard is the first broadcast since the last restore.
	heard int
	// checked counts the broadcasts that checkChain has seen.
	checked int
	// broken: transfers have reverted for no reason. forgot: the key has sent what
	// the records lack. overridden: an operator has dismissed what was not found.
	broken, forgot, overridden bool
}

func newAuditor(t *testing.T, chain *modelchain.Chain, st *wallethost.Store) *auditor {
	return &auditor{
		t: t, chain: chain, store: st, rejected: map[int]bool{}, refunded: map[int]bool{}, reviewed: map[int]bool{},
		last: map[int]transaction.Transaction{}, searched: map[uint64]bool{},
	}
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
	a.backup, a.blankBackup = a.store.Backup(), len(a.transfers) == 0
}

func (a *auditor) restore() {
	defer a.lock()()
	if a.blank = a.backup != nil && a.blankBackup; a.backup != nil {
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

func (a *auditor) keyOf(n int) string {
	defer a.lock()()
	return a.last[n].DeliveryKey
}

func (a *auditor) committed(h *wallethost.Host, writes []store.Write) {
	defer a.lock()()
	for _, w := range writes {
		switch w.Kind {
		case kernel.KindWalletTransfer:
			a.transfers = append(a.transfers, w.Data)
		case kernel.KindWallet:
			a.checkSearches(w.Data)
		case kernel.KindTransaction:
			n, _ := strconv.Atoi(strings.TrimPrefix(w.Owner, "customer-"))
			tx := purchase(context.Background(), h, n)
			switch {
			case tx.Status == transaction.StatusCompleted:
				a.checkCompleted(n, tx)
			// If the wallet was not asked before the failure, it is the refund that cancels the key.
			case tx.Status == transaction.StatusFailed && tx.Deliverer != "" && a.last[n].Status != tx.Status, tx.SubStatus == transaction.SubStatusRefundCompleted:
				a.checkFailed(n, tx.DeliveryKey)
			case tx.SubStatus == transaction.SubStatusUnderReview && tx.ReviewCause == transaction.ReviewByDeliverer:
				a.checkReview(n)
			}
			a.last[n] = tx
		}
	}
}

func (a *auditor) checkCompleted(n int, tx transaction.Transaction) {
	receipts, finalized := a.chain.Receipts()
	i := slices.IndexFunc(receipts, func(r modelchain.Receipt) bool {
		return r.Paid && r.Height <= finalized && pays(r.Tx, n) && r.Hash == tx.Destination.TxHash
	})
	stated := cmp.Or(tx.Sent, &transaction.Sent{Amount: tx.Destination.AmountNet.Decimal}).Amount
	if i < 0 {
		a.t.Errorf("purchase %d completed without the hash of a final transfer", n)
	} else if sent := decimal.New(receipts[i].Call().Amount, -6); !sent.Equal(stated) {
		a.t.Errorf("purchase %d states %v, and %v was sent", n, stated, sent)
	}
}

func (a *auditor) checkFailed(n int, key string) {
	a.refunded[n], a.backup = true, nil
	receipts, finalized := a.chain.Receipts()
	final := slices.DeleteFunc(receipts, func(r modelchain.Receipt) bool { return r.Height > finalized })
	reverted := slices.ContainsFunc(final, func(r modelchain.Receipt) bool { return r.Reverted && pays(r.Tx, n) })
	authorizes := a.chain.State().Authorizations
	if !slices.ContainsFunc(final, func(r modelchain.Receipt) bool {
		// A plain cancel has only to use a nonce and leave its tag, so it may revert.
		return r.Cancelled == authorizes && !pays(r.Tx, n) && strings.Contains(r.Input, modelchain.Tag(key))
	}) {
		a.t.Errorf("purchase %d failed without a final cancel", n)
	}
	if !authorizes && slices.ContainsFunc(a.chain.Heard()[a.heard:], func(tx *modelchain.Tx) bool { return pays(tx, n) && tx.Nonce >= uint64(len(final)) }) {
		a.t.Errorf("purchase %d failed while a transfer for it could still be mined", n)
	}
	if !a.rejected[n] && (!a.broken || !reverted) {
		a.t.Errorf("purchase %d failed with neither a rejection nor an unexplained revert", n)
	}
}

func (a *auditor) checkReview(n int) {
	for _, tx := range a.chain.Heard()[a.heard:] {
		if pays(tx, n) && a.chain.Usable(tx) && !a.reviewed[n] {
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
	s := a.chain.State()
	for n := range simPurchases {
		most := wallethost.Amount(n).Shift(6).IntPart() // each restore lowers the rate a little
		switch got := s.Tokens[wallethost.Recipient(n)]; {
		case got != 0 && (got > most || got < most*98/100):
			a.t.Fatalf("purchase %d was paid %d millionths", n, got)
		case got != 0 && a.refunded[n]:
			a.t.Fatalf("purchase %d was both paid and refunded", n)
		}
	}
	if len(a.chain.Simulated()) > 0 {
		a.t.Fatal("a node was asked to simulate an authorization")
	}
	const ceiling = 500 * modelchain.Gwei
	for _, tx := range a.chain.Heard()[a.checked:] {
		to, _, transfer := tx.Transfer()
		if transfer && tx.Cap > ceiling || tx.Cap > ceiling*9/8+1 {
			a.t.Fatalf("nonce %d offered %d wei", tx.Nonce, tx.Cap)
		}
		for n, bought := range a.last {
			if s.Authorizations && to == wallethost.Recipient(n) && tx.Call().Nonce != "0x"+modelchain.Tag(bought.DeliveryKey) {
				a.t.Fatalf("the payment of purchase %d has no authorization under its key", n)
			}
		}
		a.checked++
	}
}

// unfinished says what has yet to settle, if anything.
func (a *auditor) unfinished(h *wallethost.Host, taken int) string {
	for n := range taken {
		if tx := purchase(a.t.Context(), h, n); tx.Status != transaction.StatusCompleted && tx.SubStatus != transaction.SubStatusRefundCompleted {
			return fmt.Sprintf("purchase %d is %q: %s", n, tx.SubStatus, tx.LastError)
		}
	}
	if s, err := h.Wallet.Status(a.t.Context()); err != nil || s.Halted != "" || s.InFlight > 0 || len(s.Alerts) > 0 {
		return fmt.Sprintf("the wallet is %+v, %v", s, err)
	}
	return ""
}

func (a *auditor) checkEnd(h *wallethost.Host, taken int) {
	if a.t.Failed() { // the run was cut short
		return
	}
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

package payouts

import (
	"bytes"
	"encoding/json"
	"slices"
	"time"

	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/testkit/modelchain"
)

// The invariants of a wallet whose records may lack what the key has sent.

func (a *auditor) checkNotPaidBefore(n int, at time.Time) {
	receipts, _ := a.chain.Receipts()
	if slices.ContainsFunc(receipts, func(r modelchain.Receipt) bool { return r.Paid && pays(r.Tx, n) && r.Time.Before(at) }) {
		a.t.Errorf("the wallet denied the payment of purchase %d, which is older than MaxBlockAge", n)
	}
}

// checkOneAtATime is for the time after a start in which no node shows a new block.
func (a *auditor) checkOneAtATime() {
	defer a.lock()()
	heard := a.chain.Heard()[a.heard:]
	if a.blank && slices.ContainsFunc(heard, func(tx *modelchain.Tx) bool { return tx.Nonce != heard[0].Nonce }) {
		a.t.Error("a second nonce was sent before the first was seen mined")
	}
}

func (a *auditor) searching(q modelchain.Request) {
	defer a.lock()()
	var filter struct {
		FromBlock, ToBlock jsonrpc.Quantity
		Topics             []any
	}
	if json.Unmarshal(q.Params[0], &filter) == nil && len(filter.Topics) == 2 && a.chain.Serves(uint64(filter.ToBlock-filter.FromBlock)+1) {
		for height := filter.FromBlock; height <= filter.ToBlock; height++ {
			a.searched[uint64(height)] = true
		}
	}
}

// checkSearches lets the wallet give up on a transaction that has a log only if it has
// asked for that block's logs. A node may have lied about them.
func (a *auditor) checkSearches(record []byte) {
	if !bytes.Contains(record, []byte(`"not_found"`)) {
		return
	}
	var wallet struct {
		Body struct {
			Slots []struct {
				Nonce   uint64
				Anomaly string
			}
		}
	}
	if err := json.Unmarshal(record, &wallet); err != nil {
		a.t.Error(err)
	}
	receipts, _ := a.chain.Receipts()
	for _, r := range receipts {
		for _, s := range wallet.Body.Slots {
			if s.Anomaly == "not_found" && s.Nonce == r.Nonce && !r.Carried && (r.Paid || r.Cancelled) && !a.searched[r.Height] {
				a.t.Errorf("the search for nonce %d ended before it had reached block %d", s.Nonce, r.Height)
			}
		}
	}
}

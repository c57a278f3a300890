package hotwallet

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/jsonrpc"
)

// chainTx is a mined transaction. Intent is nil if no wallet made it.
type chainTx struct {
	Hash   jsonrpc.Word `json:"hash"`
	Height uint64       `json:"height"`
	Intent *intent      `json:"intent,omitempty"`
}

// receipt is what a transaction did for a transfer in one block.
type receipt struct {
	chainTx
	Block  jsonrpc.Word    `json:"block"`
	Effect effect          `json:"effect"`
	Wei    decimal.Decimal `json:"wei"`
}

type effect string

const (
	transferred effect = "transferred"
	cancelled   effect = "cancelled"
	reverted    effect = "reverted"
	// unproven is a success without the expected log. A call to an address with no
	// code succeeds too, and so does a token that returns false.
	unproven effect = "unproven"
)

type wireReceipt struct {
	TransactionHash, BlockHash   jsonrpc.Word
	BlockNumber, Status, GasUsed *jsonrpc.Quantity
	EffectiveGasPrice            *jsonrpc.Big
	Logs                         []wireLog
}

// mined returns an unproven or reverted receipt and the token's logs in it, or nil
// for a transaction that the node has not seen mined.
func (n *node) mined(ctx context.Context, hash jsonrpc.Word) (*receipt, []wireLog, error) {
	ctx, cancel := context.WithTimeout(ctx, n.timeout)
	defer cancel()
	wire, err := jsonrpc.Call[wireReceipt](ctx, n.client, "eth_getTransactionReceipt", hash)
	switch {
	case wire == nil || wire.BlockNumber == nil || wire.BlockHash == jsonrpc.Word{}:
		return nil, nil, err
	case wire.TransactionHash != hash || wire.Status == nil || *wire.Status > 1 || wire.GasUsed == nil || wire.EffectiveGasPrice == nil:
		return nil, nil, onramp.SafeError("the receipt is incomplete, or is of another transaction")
	}
	r := &receipt{
		chainTx: chainTx{Hash: hash, Height: uint64(*wire.BlockNumber)},
		Block:   wire.BlockHash,
		Effect:  unproven,
		Wei:     wire.EffectiveGasPrice.Mul(decimal.NewFromUint64(uint64(*wire.GasUsed))),
	}
	if *wire.Status == 0 {
		r.Effect, wire.Logs = reverted, nil
	}
	return r, slices.DeleteFunc(wire.Logs, func(l wireLog) bool { return l.Removed || l.Address != n.token }), nil
}

// receipt judges one of the wallet's own transactions by what it was signed to do.
func (n *node) receipt(ctx context.Context, hash jsonrpc.Word, i intent) (*receipt, error) {
	r, logs, err := n.mined(ctx, hash)
	if r == nil {
		return nil, err
	}
	pays := func(l wireLog) bool {
		to, units, ok := n.payment(l)
		return ok && to == i.To && units.Equal(i.Units)
	}
	switch r.Intent = &i; {
	case i.Cancel && (!i.Authorized || n.indexOf(logs, canceledEvent, i.Transfer) >= 0):
		r.Effect = cancelled
	case !i.Cancel && slices.ContainsFunc(logs, pays):
		r.Effect = transferred
	}
	return r, nil
}

// useReceipt judges anyone's transaction by what it did with a transfer's
// authorization. It returns nil unless the transaction used it.
func (n *node) useReceipt(ctx context.Context, hash jsonrpc.Word, transferID string) (*receipt, error) {
	r, logs, err := n.mined(ctx, hash)
	if r == nil {
		return nil, err
	}
	r.Intent = &intent{Transfer: transferID, Authorized: true}
	if n.indexOf(logs, canceledEvent, transferID) >= 0 {
		r.Effect, r.Intent.Cancel = cancelled, true
		return r, nil
	}
	// A contract may carry several authorizations, and each one's payment follows it.
	if i := n.indexOf(logs, usedEvent, transferID); i >= 0 && i+1 < len(logs) {
		if to, units, ok := n.payment(logs[i+1]); ok {
			r.Effect, r.Intent.To, r.Intent.Units = transferred, to, units
			return r, nil
		}
	}
	return nil, nil
}

// indexOf finds the log of an authorization's use or cancel, or returns -1.
func (n *node) indexOf(logs []wireLog, event, transferID string) int {
	topics := []jsonrpc.Word{topic(event), n.sender.Word(), tagOf(transferID)}
	return slices.IndexFunc(logs, func(l wireLog) bool { return slices.Equal(l.Topics, topics) })
}

// payment reads the log of a transfer from the key.
func (n *node) payment(l wireLog) (to jsonrpc.Address, units decimal.Decimal, ok bool) {
	if len(l.Topics) != 3 || l.Topics[0] != topic(transferEvent) || l.Topics[1] != n.sender.Word() || len(l.Data) != wordSize {
		return to, units, false
	}
	to, ok = l.Topics[2].Address()
	return to, integer(l.Data), ok
}

// receiptOf looks for the receipt of a slot: that of the transaction which a
// search found, or else of any that was signed for it.
func (w *Wallet) receiptOf(ctx context.Context, s *slot) (*receipt, error) {
	if s.Found != nil {
		if s.Found.Intent == nil {
			return nil, nil
		}
		return w.node.receipt(ctx, s.Found.Hash, *s.Found.Intent)
	}
	t, err := w.holderOf(ctx, s)
	if t == nil {
		return nil, err
	}
	for _, a := range slices.Backward(t.Attempts) {
		if r, err := w.node.receipt(ctx, keccak(a.Raw), a.Intent); r != nil || err != nil {
			return r, err
		}
	}
	return nil, nil
}

package hotwallet

import (
	"context"
	"errors"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/jsonrpc"
)

// chainTx is a transaction of the key. Intent is nil if no wallet made it.
type chainTx struct {
	Hash   jsonrpc.Word `json:"hash"`
	Height uint64       `json:"height"`
	Intent *intent      `json:"intent,omitempty"`
}

// receipt is what one of the wallet's transactions did in one block.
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
	// unproven is a success without the expected Transfer. A call to an address
	// with no code succeeds too, and so does a token that returns false.
	unproven effect = "unproven"
)

type wireReceipt struct {
	TransactionHash, BlockHash   jsonrpc.Word
	BlockNumber, Status, GasUsed *jsonrpc.Quantity
	EffectiveGasPrice            *jsonrpc.Big
	Logs                         []wireLog
}

type wireLog struct {
	Address         jsonrpc.Address
	Topics          []jsonrpc.Word
	Data            jsonrpc.Data
	TransactionHash jsonrpc.Word
	Removed         bool
}

// receipt returns nil for a transaction that the node has not seen mined.
func (n *node) receipt(ctx context.Context, hash jsonrpc.Word, i intent) (*receipt, error) {
	ctx, cancel := context.WithTimeout(ctx, n.timeout)
	defer cancel()
	wire, err := jsonrpc.Call[wireReceipt](ctx, n.client, "eth_getTransactionReceipt", hash)
	switch {
	case wire == nil || wire.BlockNumber == nil || wire.BlockHash == jsonrpc.Word{}:
		return nil, err
	case wire.TransactionHash != hash || wire.Status == nil || *wire.Status > 1 || wire.GasUsed == nil || wire.EffectiveGasPrice == nil:
		return nil, errors.New("the receipt is incomplete, or is of another transaction")
	}
	r := &receipt{
		chainTx: chainTx{Hash: hash, Height: uint64(*wire.BlockNumber), Intent: &i},
		Block:   wire.BlockHash,
		Effect:  unproven,
		Wei:     wire.EffectiveGasPrice.Mul(decimal.NewFromUint64(uint64(*wire.GasUsed))),
	}
	switch {
	case i.Cancel:
		r.Effect = cancelled
	case *wire.Status == 0:
		r.Effect = reverted
	case slices.ContainsFunc(wire.Logs, func(l wireLog) bool { return n.proves(l, i) }):
		r.Effect = transferred
	}
	return r, nil
}

func (n *node) proves(l wireLog, i intent) bool {
	topics := []jsonrpc.Word{keccak([]byte(transferEvent)), n.sender.Word(), i.To.Word()}
	return !l.Removed && l.Address == n.token && slices.Equal(l.Topics, topics) && len(l.Data) == 32 && integer(l.Data).Equal(i.Units)
}

// receiptOf looks for the receipt of a slot: that of the transaction which a
// search found, or else of any that was signed for it.
func (w *Wallet) receiptOf(ctx context.Context, found *chainTx, p *payout) (*receipt, error) {
	if found != nil {
		if found.Intent == nil {
			return nil, nil
		}
		return w.node.receipt(ctx, found.Hash, *found.Intent)
	}
	if p == nil {
		return nil, nil
	}
	for _, a := range slices.Backward(p.Attempts) {
		if r, err := w.node.receipt(ctx, keccak(a.Raw), a.intent(p.ID)); r != nil || err != nil {
			return r, err
		}
	}
	return nil, nil
}

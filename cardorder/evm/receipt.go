package evm

import (
	"context"
	"errors"
	"math/big"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/jsonrpc"
)

// transferTopic is the Keccak-256 of "Transfer(address,address,uint256)".
const transferTopic = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef"

// minedTx is a receipt that agrees with itself.
type minedTx struct {
	height    uint64
	blockHash jsonrpc.Word
	reverted  bool
	transfers []cardorder.Transfer
}

// origin says where a receipt, or one of its logs, comes from.
type origin struct {
	TransactionHash *jsonrpc.Word     `json:"transactionHash"`
	BlockHash       *jsonrpc.Word     `json:"blockHash"`
	BlockNumber     *jsonrpc.Quantity `json:"blockNumber"`
}

type wireReceipt struct {
	origin
	Status *jsonrpc.Quantity `json:"status"`
	Logs   []wireLog         `json:"logs"`
}

type wireLog struct {
	origin
	Index   *jsonrpc.Quantity `json:"logIndex"`
	Removed bool              `json:"removed"`
	Address *jsonrpc.Address  `json:"address"`
	Topics  []*jsonrpc.Word   `json:"topics"`
	Data    *jsonrpc.Data     `json:"data"`
}

// receipt returns nil for a transaction that is not mined.
func (r *Reader) receipt(ctx context.Context, hash string) (*minedTx, error) {
	wire, err := jsonrpc.Call[wireReceipt](ctx, r.node, "eth_getTransactionReceipt", hash)
	if wire == nil {
		return nil, err
	}
	return wire.parse(hash)
}

// parse checks the receipt of a hash. It returns nil for one that has no block,
// which is how some nodes answer for a pending transaction.
func (w wireReceipt) parse(hash string) (*minedTx, error) {
	switch {
	case w.TransactionHash == nil || w.TransactionHash.String() != hash:
		return nil, errors.New("the receipt is not of the transaction that was asked for")
	case w.BlockHash == nil || *w.BlockHash == (jsonrpc.Word{}) || w.BlockNumber == nil:
		return nil, nil
	case w.Status == nil || *w.Status > 1:
		return nil, errors.New("the receipt does not say whether the transaction succeeded")
	}
	tx := &minedTx{height: uint64(*w.BlockNumber), blockHash: *w.BlockHash, reverted: *w.Status == 0}
	if tx.reverted {
		return tx, nil
	}
	if w.Logs == nil {
		return nil, errors.New("the receipt has no list of logs")
	}
	for _, log := range w.Logs {
		if err := log.check(w.origin); err != nil {
			return nil, err
		}
		if transfer, ok := log.transfer(); ok {
			tx.transfers = append(tx.transfers, transfer)
		}
	}
	return tx, nil
}

// check refuses what only a faulty node could send. To skip such a log would
// tell a customer who has paid that they have not.
func (l wireLog) check(receipt origin) error {
	whole := l.Address != nil && l.Topics != nil && l.Data != nil
	for _, topic := range l.Topics {
		whole = whole && topic != nil
	}
	switch {
	case l.Removed: // in a block that is taken for canonical, so nodes disagree
		return errors.New("a log is marked as removed")
	case !whole:
		return errors.New("a log lacks its address, topics or data")
	case differs(l.TransactionHash, receipt.TransactionHash), differs(l.BlockHash, receipt.BlockHash), differs(l.BlockNumber, receipt.BlockNumber):
		return errors.New("a log is of another transaction or block than its receipt")
	}
	return nil
}

func differs[T comparable](optional, want *T) bool { return optional != nil && *optional != *want }

// transfer reads an ERC-20 Transfer. ERC-721's has the same signature but a
// fourth topic, and any contract may log anything: neither is an error.
func (l wireLog) transfer() (cardorder.Transfer, bool) {
	if len(l.Topics) != 3 || l.Topics[0].String() != transferTopic || len(*l.Data) != len(jsonrpc.Word{}) {
		return cardorder.Transfer{}, false
	}
	from, fromOK := l.Topics[1].Address()
	to, toOK := l.Topics[2].Address()
	return cardorder.Transfer{
		Token: l.Address.String(), From: from.String(), To: to.String(), Amount: new(big.Int).SetBytes(*l.Data),
	}, fromOK && toOK
}

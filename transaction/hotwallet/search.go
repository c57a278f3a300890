package hotwallet

import (
	"context"
	"slices"

	"github.com/onramp/onramp/internal/jsonrpc"
)

// mostLogRequests bounds one search of the token's logs.
const mostLogRequests = 200

// search finds the final transactions that used some of the key's nonces. No
// standard request does that, so it tries two ways.
type search struct {
	node *node
	// The transactions are in the blocks above floor, up to top.
	floor, top uint64
	found      map[uint64]*chainTx
}

type wireTx struct {
	Hash        jsonrpc.Word
	From        jsonrpc.Address
	To          *jsonrpc.Address
	Nonce       jsonrpc.Quantity
	Input       jsonrpc.Data
	BlockNumber *jsonrpc.Quantity
}

// search takes nonces in ascending order. It returns what it found even with an
// error. Without an error, a nonce that is missing cannot be found on this node.
func (n *node) search(ctx context.Context, nonces []uint64, floor, top uint64) (map[uint64]*chainTx, error) {
	s := search{node: n, floor: floor, top: top, found: map[uint64]*chainTx{}}
	err := s.bisect(ctx, nonces, floor, top)
	if err == nil && s.has(nonces) || err != nil && !refused(err) {
		return s.found, err
	}
	return s.found, s.scanLogs(ctx, nonces)
}

func (s search) has(nonces []uint64) bool {
	return !slices.ContainsFunc(nonces, func(nonce uint64) bool { return s.found[nonce] == nil })
}

func (s search) keep(tx wireTx) {
	if tx.From != s.node.sender || tx.BlockNumber == nil || uint64(*tx.BlockNumber) > s.top {
		return
	}
	found := &chainTx{Hash: tx.Hash, Height: uint64(*tx.BlockNumber)}
	if tx.To != nil {
		found.Intent = s.node.intentOf(*tx.To, tx.Input)
	}
	s.found[uint64(tx.Nonce)] = found
}

// bisect narrows down the blocks in which the key's count of transactions rose.
// It finds any transaction, but only on a node that keeps the state of old blocks.
func (s search) bisect(ctx context.Context, nonces []uint64, floor, top uint64) error {
	if len(nonces) == 0 || top <= floor {
		return nil
	}
	if top == floor+1 {
		block, err := ask[struct{ Transactions []wireTx }](ctx, s.node, "eth_getBlockByNumber", at(top), true)
		for _, tx := range block.Transactions {
			s.keep(tx)
		}
		return err
	}
	middle := floor + (top-floor)/2
	count, err := s.node.nonce(ctx, at(middle))
	if err != nil {
		return err
	}
	split, _ := slices.BinarySearch(nonces, count)
	if err := s.bisect(ctx, nonces[split:], middle, top); err != nil {
		return err
	}
	return s.bisect(ctx, nonces[:split], floor, middle)
}

// scanLogs works on any node, but finds only transfers that succeeded. It reads
// the newest blocks first, and halves its range whenever the node refuses it.
func (s search) scanLogs(ctx context.Context, nonces []uint64) error {
	var logs []wireLog
	top, width := s.top, s.top-min(s.floor, s.top)
	for requests := 0; top > s.floor && width > 0 && requests < mostLogRequests; requests++ {
		floor := top - min(width, top-s.floor)
		page, err := ask[[]wireLog](ctx, s.node, "eth_getLogs", map[string]any{
			"address": s.node.token, "fromBlock": at(floor + 1), "toBlock": at(top),
			"topics": []jsonrpc.Word{keccak([]byte(transferEvent)), s.node.sender.Word()},
		})
		switch {
		case refused(err):
			width /= 2
		case err != nil:
			return err
		default:
			logs, top = append(page, logs...), floor
		}
	}
	for _, log := range logs {
		if log.Removed || integer(log.Data).IsZero() { // anyone can have a token log a transfer of nothing
			continue
		}
		tx, err := ask[wireTx](ctx, s.node, "eth_getTransactionByHash", log.TransactionHash)
		if err != nil {
			return err
		}
		if s.keep(tx); tx.From == s.node.sender && uint64(tx.Nonce) >= nonces[len(nonces)-1] {
			break
		}
	}
	return nil
}

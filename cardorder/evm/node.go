package evm

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"
)

// lastTimestamp is the end of the year 9999.
const lastTimestamp = 253402300799

var errNoBlock = errors.New("it does not have the block yet")

// block is what the reader needs of a block's header.
type block struct {
	height uint64
	hash   word
	time   time.Time
}

type wireBlock struct {
	Number    *quantity `json:"number"`
	Hash      *word     `json:"hash"`
	Timestamp *quantity `json:"timestamp"`
}

// serves fails unless the node is on the chain.
func (n node) serves(ctx context.Context, chainID uint64) error {
	served, err := call[quantity](ctx, n, "eth_chainId")
	switch {
	case err != nil:
		return err
	case served == nil:
		return errors.New("it names no chain")
	case uint64(*served) != chainID:
		return fmt.Errorf("it serves chain %d, not %d", *served, chainID)
	}
	return nil
}

// receipt returns nil for a transaction that is not mined.
func (n node) receipt(ctx context.Context, hash string) (*minedTx, error) {
	wire, err := call[wireReceipt](ctx, n, "eth_getTransactionReceipt", hash)
	if wire == nil {
		return nil, err
	}
	return wire.parse(hash)
}

// block returns the block that a tag or a hexadecimal height names.
func (n node) block(ctx context.Context, name string) (block, error) {
	wire, err := call[wireBlock](ctx, n, "eth_getBlockByNumber", name, false)
	switch {
	case err != nil:
	case wire == nil:
		err = errNoBlock
	case wire.Number == nil || wire.Hash == nil || wire.Timestamp == nil || *wire.Timestamp > lastTimestamp:
		err = errors.New("it lacks a number, a hash or a time")
	default:
		return block{height: uint64(*wire.Number), hash: *wire.Hash, time: time.Unix(int64(*wire.Timestamp), 0).UTC()}, nil
	}
	return block{}, fmt.Errorf("block %s: %w", name, err)
}

// blockAt returns the canonical block at a height.
func (n node) blockAt(ctx context.Context, height uint64) (block, error) {
	b, err := n.block(ctx, "0x"+strconv.FormatUint(height, 16))
	if err == nil && b.height != height {
		return block{}, fmt.Errorf("it gave block %d for block %d", b.height, height)
	}
	return b, err
}

package jsonrpc

import (
	"context"
	"errors"
	"fmt"
	"time"
)

// lastTimestamp is the end of the year 9999.
const lastTimestamp = 253402300799

// ErrNoBlock means that the node answered null for a block.
var ErrNoBlock = errors.New("it does not have the block yet")

// Block is what the library needs of a block's header.
type Block struct {
	Height uint64
	Hash   Word
	Time   time.Time
	// Parent and BaseFee, which is in wei, are nil if the node leaves them out.
	Parent  *Word
	BaseFee *Big
}

type wireBlock struct {
	Number    *Quantity `json:"number"`
	Hash      *Word     `json:"hash"`
	Timestamp *Quantity `json:"timestamp"`
	Parent    *Word     `json:"parentHash"`
	BaseFee   *Big      `json:"baseFeePerGas"`
}

// Serves fails unless the node is on the chain.
func (c *Client) Serves(ctx context.Context, chainID uint64) error {
	served, err := Call[Quantity](ctx, c, "eth_chainId")
	switch {
	case err != nil:
		return err
	case served == nil:
		return Safe(errors.New("it names no chain"))
	case uint64(*served) != chainID:
		return Safe(fmt.Errorf("it serves chain %d, not %d", *served, chainID))
	}
	return nil
}

// Block returns the block that a tag or a hexadecimal height names.
func (c *Client) Block(ctx context.Context, name string) (Block, error) {
	return c.block(ctx, "eth_getBlockByNumber", name)
}

// BlockByHash returns a block, canonical or not.
func (c *Client) BlockByHash(ctx context.Context, hash Word) (Block, error) {
	b, err := c.block(ctx, "eth_getBlockByHash", hash.String())
	if err == nil && b.Hash != hash {
		return Block{}, Safe(fmt.Errorf("it gave block %s for block %s", b.Hash, hash))
	}
	return b, err
}

func (c *Client) block(ctx context.Context, method, name string) (Block, error) {
	wire, err := Call[wireBlock](ctx, c, method, name, false)
	switch {
	case err != nil:
	case wire == nil:
		err = ErrNoBlock
	case wire.Number == nil || wire.Hash == nil || wire.Timestamp == nil || *wire.Timestamp > lastTimestamp:
		err = errors.New("it lacks a number, a hash or a time")
	default:
		return Block{
			Height: uint64(*wire.Number), Hash: *wire.Hash, Time: time.Unix(int64(*wire.Timestamp), 0).UTC(),
			Parent: wire.Parent, BaseFee: wire.BaseFee,
		}, nil
	}
	return Block{}, Safe(fmt.Errorf("block %s: %w", name, err))
}

// BlockAt returns the canonical block at a height.
func (c *Client) BlockAt(ctx context.Context, height uint64) (Block, error) {
	b, err := c.Block(ctx, Quantity(height).String())
	if err == nil && b.Height != height {
		return Block{}, Safe(fmt.Errorf("it gave block %d for block %d", b.Height, height))
	}
	return b, err
}

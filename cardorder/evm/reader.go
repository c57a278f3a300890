package evm

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/jsonrpc"
)

const needsConfirmations = "(a chain with no finalized block needs Confirmations)"

// Receipt returns what a transaction did. It returns [onramp.ErrNotFound] if the
// transaction is in no block of the canonical chain, and [onramp.ErrUnavailable]
// if the node fails, lags, makes no sense or serves another chain.
func (r *Reader) Receipt(ctx context.Context, chainID uint64, hash string) (cardorder.Receipt, error) {
	hash, err := eth.Hash(hash)
	if err != nil {
		return cardorder.Receipt{}, check.Invalid("hash", "%v", err)
	}
	var receipt *cardorder.Receipt
	if err := r.onChain(ctx, chainID, func(ctx context.Context) (err error) {
		receipt, err = r.read(ctx, chainID, hash)
		return err
	}); err != nil {
		return cardorder.Receipt{}, err
	}
	if receipt == nil {
		return cardorder.Receipt{}, check.Refuse(onramp.ErrNotFound, "hash", "is in no block of the chain")
	}
	return *receipt, nil
}

// Check reports whether the node answers, serves the chain and can tell what is
// final. Call it at start-up, to hear of a wrong URL before a customer does.
func (r *Reader) Check(ctx context.Context, chainID uint64) error {
	return r.onChain(ctx, chainID, func(ctx context.Context) error {
		horizon, err := r.horizon(ctx)
		if err == nil && r.confirmations == 0 && horizon.Height == 0 {
			return errors.New("it has finalized only block 0, so it is syncing or finalizes nothing " + needsConfirmations)
		}
		return err
	})
}

// onChain runs ask under the deadline, if the node serves the chain. That is
// never remembered, as another node may come to stand behind the same URL.
func (r *Reader) onChain(ctx context.Context, chainID uint64, ask func(context.Context) error) error {
	if err := cmp.Or(
		check.That(r.node != nil, "reader", "must come from evm.New"),
		check.That(ctx != nil, "ctx", "is required"),
	); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, r.timeout)
	defer cancel()
	err := r.node.Serves(ctx, chainID)
	if err == nil {
		err = ask(ctx)
	}
	if err != nil {
		return &onramp.Error{Code: onramp.ErrUnavailable, Message: "the node gave no usable answer", Err: err}
	}
	return nil
}

// read returns nil for a transaction that is not on the chain.
//
// The order of its questions matters. Were the block checked before the horizon,
// a reorganisation in between would lend the new branch's depth to a receipt
// from the old one.
func (r *Reader) read(ctx context.Context, chainID uint64, hash string) (*cardorder.Receipt, error) {
	mined, err := r.receipt(ctx, hash)
	if mined == nil {
		return nil, err
	}
	horizon, err := r.horizon(ctx)
	if err != nil {
		return nil, err
	}
	canonical, err := r.node.BlockAt(ctx, mined.height)
	switch {
	case err != nil:
		return nil, err
	case canonical.Hash != mined.blockHash:
		return nil, nil // reorganised away, though the node still has the receipt
	case horizon.Height == canonical.Height && horizon.Hash != canonical.Hash:
		return nil, fmt.Errorf("it has two blocks at height %d", horizon.Height)
	}
	final := horizon.Height >= mined.height && horizon.Height-mined.height >= max(r.confirmations, 1)-1
	if final { // this answer decides an order, so the URL must still lead to the same chain
		if err := r.node.Serves(ctx, chainID); err != nil {
			return nil, err
		}
	}
	return &cardorder.Receipt{Final: final, Reverted: mined.reverted, MinedAt: canonical.Time, Transfers: mined.transfers}, nil
}

// horizon returns the block that finality is measured from.
func (r *Reader) horizon(ctx context.Context) (jsonrpc.Block, error) {
	if r.confirmations > 0 {
		return r.node.Block(ctx, "latest")
	}
	finalized, err := r.node.Block(ctx, "finalized")
	var refusal jsonrpc.Error
	if errors.Is(err, jsonrpc.ErrNoBlock) || errors.As(err, &refusal) && meansUnknownTag(refusal) {
		err = fmt.Errorf("%w %s", err, needsConfirmations)
	}
	return finalized, err
}

// meansUnknownTag reports whether a refusal can mean that the node knows no
// finalized block. A rate limit or an internal fault cannot.
func meansUnknownTag(refusal jsonrpc.Error) bool {
	const serverError, invalidParams, unknownBlock = -32000, -32602, -39001
	return refusal.Code == serverError || refusal.Code == invalidParams || refusal.Code == unknownBlock
}

package hotwallet

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/onramp/onramp/internal/jsonrpc"
)

// longestWalk is how far below the finalized block a block is proved canonical
// by its descendants' hashes. Deeper blocks are asked for by height.
const longestWalk = 128

// finality is the part of the chain that can no longer change.
type finality struct {
	finalized jsonrpc.Block
	// height is the highest final block.
	height uint64
}

func (w *Wallet) finality(ctx context.Context, v *view) (f finality, err error) {
	if f.finalized, err = w.node.block(ctx, "finalized"); err != nil {
		return f, err
	}
	depth := uint64(max(w.config.Confirmations, 1) - 1)
	f.height = min(f.finalized.Height, v.Height-min(depth, v.Height))
	return f, nil
}

// isFinal reports whether a receipt is in a final block of the canonical chain.
func (n *node) isFinal(ctx context.Context, f finality, r *receipt) (bool, error) {
	if r.Height > f.height {
		return false, nil
	}
	hash, err := n.canonical(ctx, f, r.Height)
	return err == nil && hash == r.Block, err
}

// canonical returns the hash of the final block at a height. It follows parent
// hashes down from the finalized block, because one node of a pool may still be
// on the losing side of a reorganisation, and would vouch for its own receipt.
func (n *node) canonical(ctx context.Context, f finality, height uint64) (hash jsonrpc.Word, err error) {
	if f.finalized.Height-height > longestWalk {
		ctx, cancel := context.WithTimeout(ctx, n.timeout)
		defer cancel()
		block, err := n.client.BlockAt(ctx, height)
		return block.Hash, err
	}
	hash = f.finalized.Hash
	n.ancestry.add(f.finalized)
	for range f.finalized.Height - height {
		if hash, err = n.parent(ctx, hash); err != nil {
			return hash, fmt.Errorf("the ancestors of the finalized block: %w", err)
		}
	}
	return hash, nil
}

func (n *node) parent(ctx context.Context, child jsonrpc.Word) (jsonrpc.Word, error) {
	if parent, ok := n.ancestry.parent(child); ok {
		return parent, nil
	}
	ctx, cancel := context.WithTimeout(ctx, n.timeout)
	defer cancel()
	block, err := n.client.BlockByHash(ctx, child)
	if err == nil && block.Parent == nil {
		err = errors.New("a block names no parent")
	}
	if err != nil {
		return jsonrpc.Word{}, err
	}
	n.ancestry.add(block)
	return *block.Parent, nil
}

// ancestry remembers recent blocks' parents. A hash fixes its parent, so no entry
// ever goes stale.
type ancestry struct {
	mu      sync.Mutex
	parents map[jsonrpc.Word]jsonrpc.Word
}

func (a *ancestry) add(block jsonrpc.Block) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.parents == nil || len(a.parents) >= 8*longestWalk {
		a.parents = map[jsonrpc.Word]jsonrpc.Word{}
	}
	if block.Parent != nil {
		a.parents[block.Hash] = *block.Parent
	}
}

func (a *ancestry) parent(child jsonrpc.Word) (jsonrpc.Word, bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	parent, ok := a.parents[child]
	return parent, ok
}

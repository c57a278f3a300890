package evm

import (
	"context"
	"time"
)

// lastFinal returns the height of the last final block.
func (r *Reader) lastFinal(ctx context.Context) (uint64, error) {
	horizon, err := r.horizon(ctx)
	return horizon.Height - min(horizon.Height, max(r.confirmations, 1)-1), err
}

// earlier returns the last block that is older by a given time than the block at
// a height, or block 0.
func (r *Reader) earlier(ctx context.Context, height uint64, by time.Duration) (uint64, error) {
	if by <= 0 {
		return height, nil
	}
	top, err := r.node.BlockAt(ctx, height)
	if err != nil {
		return 0, err
	}
	// Steps back that double stay among recent blocks, which every node has.
	low, high := uint64(0), height
	for step := uint64(1); high-low > 1; step = min(2*step, height) {
		probe := high - min(step, (high-low)/2)
		block, err := r.node.BlockAt(ctx, probe)
		switch {
		case err != nil:
			return 0, err
		case top.Time.Sub(block.Time) >= by:
			low = probe
		default:
			high = probe
		}
	}
	return low, nil
}

// lastMinedBy returns the last block above low, and up to high, that is no younger
// than a time, or low if there is none.
func (r *Reader) lastMinedBy(ctx context.Context, until time.Time, low, high uint64) (uint64, error) {
	for probe := high; low < high; probe = high - (high-low)/2 { // high first, as a scan that is behind needs no more
		block, err := r.node.BlockAt(ctx, probe)
		switch {
		case err != nil:
			return 0, err
		case block.Time.After(until):
			high = probe - 1
		default:
			low = probe
		}
	}
	return low, nil
}

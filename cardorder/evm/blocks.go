package evm

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/jsonrpc"
)

const (
	// maxUnfinished bounds the interrupted scans that a reader remembers.
	maxUnfinished = 8
	// resumeWithin keeps a block's second reading, hours later, from reusing the first one's answers.
	resumeWithin = time.Hour
)

// scanState is what one scan has learned from the node. A scan that a rate limit or
// its deadline cuts short keeps it, and so goes on from the request that failed.
type scanState struct {
	*Reader
	request cardorder.ScanRequest
	// lastUntil is that of the latest attempt. It stands in for a clock.
	lastUntil time.Time
	// blocks has the headers that were read, by height.
	blocks map[uint64]jsonrpc.Block
	// final is the last final block, once hasFinal is set.
	final    uint64
	hasFinal bool
	// searched is the result of eth_getLogs, once there is one.
	searched *searchedRange
}

// unfinished holds interrupted scans, by what they look for.
type unfinished struct {
	mu    sync.Mutex
	scans map[string]*scanState
}

func scanKey(request cardorder.ScanRequest) string {
	return fmt.Sprint(request.ChainID, request.Recipient, request.Tokens, request.Minimum, request.From)
}

// resume returns the state of an interrupted scan of the same blocks, or a new one.
func (r *Reader) resume(request cardorder.ScanRequest) *scanState {
	r.unfinished.mu.Lock()
	defer r.unfinished.mu.Unlock()
	state := r.unfinished.scans[scanKey(request)]
	delete(r.unfinished.scans, scanKey(request))
	if state == nil || request.Until.Sub(state.lastUntil).Abs() > resumeWithin {
		state = &scanState{Reader: r, request: request, blocks: map[uint64]jsonrpc.Block{}}
	}
	state.lastUntil = request.Until
	return state
}

// suspend keeps the state for the next scan.
func (s *scanState) suspend() {
	s.unfinished.mu.Lock()
	defer s.unfinished.mu.Unlock()
	if len(s.unfinished.scans) >= maxUnfinished {
		clear(s.unfinished.scans)
	}
	s.unfinished.scans[scanKey(s.request)] = s
}

// block returns the header at a height, and asks the node for each only once.
func (s *scanState) block(ctx context.Context, height uint64) (jsonrpc.Block, error) {
	if block, known := s.blocks[height]; known {
		return block, nil
	}
	block, err := s.node.BlockAt(ctx, height)
	if err == nil {
		s.blocks[height] = block
	}
	return block, err
}

// lastFinal returns the height of the last final block.
func (s *scanState) lastFinal(ctx context.Context) (uint64, error) {
	if !s.hasFinal {
		horizon, err := s.horizon(ctx)
		if err != nil {
			return 0, err
		}
		s.final, s.hasFinal = horizon.Height-min(horizon.Height, max(s.confirmations, 1)-1), true
	}
	return s.final, nil
}

// earlier returns the last block that is older by a given time than the block at
// a height, or block 0.
func (s *scanState) earlier(ctx context.Context, height uint64, by time.Duration) (uint64, error) {
	if by <= 0 {
		return height, nil
	}
	top, err := s.block(ctx, height)
	if err != nil {
		return 0, err
	}
	// Steps back that double stay among recent blocks, which every node has.
	low, high := uint64(0), height
	for step := uint64(1); high-low > 1; step = min(2*step, height) {
		probe := high - min(step, (high-low)/2)
		block, err := s.block(ctx, probe)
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
func (s *scanState) lastMinedBy(ctx context.Context, until time.Time, low, high uint64) (uint64, error) {
	young, err := s.block(ctx, high)
	if err != nil || !young.Time.After(until) {
		return high, err
	}
	old, err := s.block(ctx, low)
	if err != nil || old.Time.After(until) {
		return low, err
	}
	// Blocks come at a nearly even pace, so their times say where to look. Halving
	// takes over if they do not.
	const guesses = 4
	for round := 0; young.Height-old.Height > 1; round++ {
		width := young.Height - old.Height
		step := width / 2
		if round < guesses {
			step = width * uint64(until.Unix()-old.Time.Unix()) / uint64(young.Time.Unix()-old.Time.Unix())
		}
		switch block, err := s.block(ctx, old.Height+min(max(step, 1), width-1)); {
		case err != nil:
			return 0, err
		case block.Time.After(until):
			young = block
		default:
			old = block
		}
	}
	return old.Height, nil
}

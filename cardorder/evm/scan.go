package evm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/onramp/onramp/cardorder"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/eth"
	"github.com/onramp/onramp/internal/jsonrpc"
)

const (
	// widestSpan is the most blocks that one eth_getLogs asks for.
	widestSpan = 2048
	// mostHeaders bounds the blocks with payments in one scan, as each costs a request.
	mostHeaders = 16
)

var _ cardorder.Scanner = (*Reader)(nil)

// Scan returns the transactions that transfer one of the tokens to the recipient,
// from a range of final blocks. It halves the range whenever the node refuses it.
// It returns [onramp.ErrUnavailable] if the node fails, lags, makes no sense or
// serves another chain. After a rate limit or a time-out, the next scan from the
// same block goes on from the request that failed.
func (r *Reader) Scan(ctx context.Context, request cardorder.ScanRequest) (result cardorder.ScanResult, err error) {
	if err := cmp.Or(
		check.That(eth.CheckAddress(request.Recipient) == nil, "recipient", "must be an address"),
		check.That(len(request.Tokens) > 0, "tokens", "is required"),
	); err != nil {
		return result, err
	}
	if err := r.onChain(ctx, request.ChainID, func(ctx context.Context) (err error) {
		state := r.resume(request)
		if result, err = state.scan(ctx); errors.Is(err, jsonrpc.ErrRateLimited) || errors.Is(err, context.DeadlineExceeded) {
			state.suspend()
		}
		return err
	}); err != nil {
		return cardorder.ScanResult{}, err
	}
	return result, nil
}

func (s *scanState) scan(ctx context.Context) (result cardorder.ScanResult, err error) {
	request := s.request
	final, err := s.lastFinal(ctx)
	switch {
	case err != nil:
		return result, err
	case request.From == 0 && final == 0 && s.confirmations == 0: // a node that is syncing would start the scan years back
		return result, errors.New("it has finalized no block yet")
	case request.From == 0:
		start, err := s.earlier(ctx, final, request.Delay)
		return cardorder.ScanResult{Next: start + 1, More: start < final}, err
	case request.From > final:
		return cardorder.ScanResult{Next: request.From}, nil
	}
	if !request.Until.IsZero() {
		// Looking one block past the widest range is enough to tell whether there is more.
		final, err = s.lastMinedBy(ctx, request.Until, request.From-1, request.From+min(final-request.From, widestSpan))
		if err != nil || final < request.From {
			return cardorder.ScanResult{Next: request.From}, err
		}
	}
	logs, to, err := s.logs(ctx, final)
	if err != nil {
		return result, err
	}
	found, err := transactionsIn(logs, request, to)
	if err != nil {
		return result, err
	}
	if result, err = s.date(ctx, found, to+1); err != nil {
		return result, err
	}
	result.More = result.Next <= final
	return result, s.node.Serves(ctx, request.ChainID)
}

// searchedRange is the node's answer for the blocks up to the one in last.
type searchedRange struct {
	logs []wireLog
	// last was read before the search. confirmed means that it was the same after it.
	last      jsonrpc.Block
	confirmed bool
}

// logs returns the transfers to the recipient in as many blocks as the node will
// search, and the last of those blocks.
func (s *scanState) logs(ctx context.Context, final uint64) ([]wireLog, uint64, error) {
	for s.searched == nil {
		span := s.span.Load()
		to := s.request.From + min(span-1, final-s.request.From)
		asked := to - s.request.From + 1
		// A node that lags answers for blocks that it lacks with no logs, and no error.
		last, err := s.block(ctx, to)
		if err != nil {
			return nil, 0, err
		}
		switch logs, err := jsonrpc.Call[[]wireLog](ctx, s.node, "eth_getLogs", filter(s.request, to)); {
		case jsonrpc.MayBeTooWide(err):
			if s.span.Store(max(asked/2, 1)); asked == 1 || ctx.Err() != nil {
				return nil, 0, err
			}
		case err != nil:
			return nil, 0, err
		case logs == nil:
			return nil, 0, errors.New("it gave no list of logs")
		default:
			if s.searched = (&searchedRange{logs: *logs, last: last}); asked == span {
				s.span.Store(min(span+span/4+1, widestSpan))
			}
		}
	}
	last := s.searched.last
	if !s.searched.confirmed {
		switch after, err := s.node.BlockAt(ctx, last.Height); {
		case err != nil:
			return nil, 0, err
		case after.Hash != last.Hash:
			return nil, 0, fmt.Errorf("it has two blocks at height %d", last.Height)
		}
		s.searched.confirmed = true
	}
	return s.searched.logs, last.Height, nil
}

func filter(request cardorder.ScanRequest, to uint64) any {
	contracts := make([]string, len(request.Tokens))
	for i, token := range request.Tokens {
		contracts[i] = strings.ToLower(token.Address)
	}
	recipient := "0x" + strings.Repeat("0", 24) + strings.ToLower(request.Recipient[2:])
	return map[string]any{
		"fromBlock": jsonrpc.Quantity(request.From).String(), "toBlock": jsonrpc.Quantity(to).String(),
		"address": contracts, "topics": []any{transferTopic, nil, recipient},
	}
}

// date checks that each transaction's block is canonical, and adds its time. If
// the blocks are many, the result stops short of next.
func (s *scanState) date(ctx context.Context, found []scannedTx, next uint64) (cardorder.ScanResult, error) {
	result, block, headers := cardorder.ScanResult{Next: next}, jsonrpc.Block{}, 0
	for _, tx := range found {
		if tx.Block != block.Height {
			if headers++; headers > mostHeaders {
				result.Next = tx.Block
				break
			}
			var err error
			if block, err = s.block(ctx, tx.Block); err != nil {
				return result, err
			}
		}
		if block.Hash != tx.blockHash {
			return result, fmt.Errorf("it has two blocks at height %d", tx.Block)
		}
		tx.MinedAt = block.Time
		result.Transactions = append(result.Transactions, tx.ScannedTransaction)
	}
	return result, nil
}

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
// serves another chain.
func (r *Reader) Scan(ctx context.Context, request cardorder.ScanRequest) (result cardorder.ScanResult, err error) {
	if err := cmp.Or(
		check.That(eth.CheckAddress(request.Recipient) == nil, "recipient", "must be an address"),
		check.That(len(request.Tokens) > 0, "tokens", "is required"),
	); err != nil {
		return result, err
	}
	if err := r.onChain(ctx, request.ChainID, func(ctx context.Context) (err error) {
		result, err = r.scan(ctx, request)
		return err
	}); err != nil {
		return cardorder.ScanResult{}, err
	}
	return result, nil
}

func (r *Reader) scan(ctx context.Context, request cardorder.ScanRequest) (result cardorder.ScanResult, err error) {
	final, err := r.lastFinal(ctx)
	switch {
	case err != nil:
		return result, err
	case request.From == 0 && final == 0 && r.confirmations == 0: // a node that is syncing would start the scan years back
		return result, errors.New("it has finalized no block yet")
	case request.From == 0:
		start, err := r.earlier(ctx, final, request.Delay)
		return cardorder.ScanResult{Next: start + 1, More: start < final}, err
	case request.From > final:
		return cardorder.ScanResult{Next: request.From}, nil
	}
	if !request.Until.IsZero() {
		// Looking one block past the widest range is enough to tell whether there is more.
		final, err = r.lastMinedBy(ctx, request.Until, request.From-1, request.From+min(final-request.From, widestSpan))
		if err != nil || final < request.From {
			return cardorder.ScanResult{Next: request.From}, err
		}
	}
	logs, to, err := r.logs(ctx, request, final)
	if err != nil {
		return result, err
	}
	found, err := transactionsIn(logs, request, to)
	if err != nil {
		return result, err
	}
	if result, err = r.date(ctx, found, to+1); err != nil {
		return result, err
	}
	result.More = result.Next <= final
	return result, r.node.Serves(ctx, request.ChainID)
}

// logs returns the transfers to the recipient in as many blocks as the node will
// search, and the last of those blocks.
func (r *Reader) logs(ctx context.Context, request cardorder.ScanRequest, final uint64) ([]wireLog, uint64, error) {
	for {
		span := r.span.Load()
		to := request.From + min(span-1, final-request.From)
		asked := to - request.From + 1
		// A node that lags answers for blocks that it lacks with no logs, and no error.
		before, err := r.node.BlockAt(ctx, to)
		if err != nil {
			return nil, 0, err
		}
		logs, err := jsonrpc.Call[[]wireLog](ctx, r.node, "eth_getLogs", filter(request, to))
		if err != nil { // nodes refuse a range in too many ways to tell that from other faults
			if r.span.Store(max(asked/2, 1)); asked == 1 || ctx.Err() != nil {
				return nil, 0, err
			}
			continue
		}
		switch after, err := r.node.BlockAt(ctx, to); {
		case err != nil:
			return nil, 0, err
		case after.Hash != before.Hash:
			return nil, 0, fmt.Errorf("it has two blocks at height %d", to)
		case logs == nil:
			return nil, 0, errors.New("it gave no list of logs")
		case asked == span:
			r.span.Store(min(span+span/4+1, widestSpan))
		}
		return *logs, to, nil
	}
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
func (r *Reader) date(ctx context.Context, found []scannedTx, next uint64) (cardorder.ScanResult, error) {
	result, block, headers := cardorder.ScanResult{Next: next}, jsonrpc.Block{}, 0
	for _, tx := range found {
		if tx.Block != block.Height {
			if headers++; headers > mostHeaders {
				result.Next = tx.Block
				break
			}
			var err error
			if block, err = r.node.BlockAt(ctx, tx.Block); err != nil {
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

package chainlink

import (
	"context"
	"fmt"
	"math/big"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/jsonrpc"
)

// The selectors of AggregatorV3's functions.
const (
	callDecimals        = "0x313ce567"
	callLatestRoundData = "0xfeaf968c"
)

// clockSkew is how far ahead of our clock the chain's may be.
const clockSkew = time.Minute

// feed is one aggregator, with its cached answer.
type feed struct {
	Feed
	node   node
	answer cache[price]
	// decimals is nil until it has been read. Only the cache's one read touches it.
	decimals *int32
}

type price struct {
	usd       decimal.Decimal
	updatedAt time.Time
	readAt    time.Time
}

func newFeed(n node, config Feed, cached lifetime) *feed {
	f := &feed{Feed: config, node: n}
	f.answer.lifetime, f.answer.read = cached, f.read
	return f
}

// price is like cache.get. A bad answer is cached like any other and refused
// here, so that it ends the use of the good answer before it.
func (f *feed) price(ctx context.Context, now time.Time) func() (price, error) {
	await := f.answer.get(ctx, now)
	return func() (price, error) {
		p, err := await()
		switch age := now.Sub(p.updatedAt); {
		case err != nil:
		case !f.believes(p.usd):
			err = safef("its price of %s is outside the band from %s to %s", p.usd, f.Min, f.Max)
		case age > f.MaxAge:
			err = safef("its price is %v old, and MaxAge is %v", age.Round(time.Second), f.MaxAge)
		case age < -clockSkew:
			err = safef("its price is dated in the future: check this machine's clock")
		default:
			return p, nil
		}
		return price{}, fmt.Errorf("feed %s: %w", f.Address, err)
	}
}

func (f *feed) read(ctx context.Context, now time.Time) (price, error) {
	if f.decimals == nil {
		if err := f.node.Serves(ctx, f.node.chainID); err != nil {
			return price{}, fmt.Errorf("the node: %w", err)
		}
		words, err := f.node.call(ctx, f.Address, callDecimals, 1)
		if err != nil {
			return price{}, err
		} else if words[0].Sign() < 0 || words[0].Cmp(big.NewInt(36)) > 0 {
			return price{}, safef("it claims more than 36 decimals")
		}
		f.decimals = new(int32(words[0].Int64()))
	}
	// The words are roundId, answer, startedAt, updatedAt and answeredInRound.
	words, err := f.node.call(ctx, f.Address, callLatestRoundData, 5)
	if err != nil {
		return price{}, err
	}
	p := price{usd: decimal.NewFromBigInt(words[1], -*f.decimals), readAt: now}
	if updatedAt := words[3]; updatedAt.BitLen() <= 40 { // else it stays the zero time, which is stale
		p.updatedAt = time.Unix(updatedAt.Int64(), 0).UTC()
	}
	return p, nil
}

// safef makes an error that staff may be shown.
func safef(format string, args ...any) error { return onramp.SafeError(fmt.Sprintf(format, args...)) }

type node struct {
	*jsonrpc.Client
	chainID uint64
}

// call returns the words that a view function answers, as signed numbers.
func (n node) call(ctx context.Context, contract, selector string, count int) ([]*big.Int, error) {
	const size = len(jsonrpc.Word{})
	data, err := jsonrpc.Call[jsonrpc.Data](ctx, n.Client, "eth_call", map[string]string{"to": contract, "data": selector}, "latest")
	switch {
	case err != nil:
		return nil, err
	case data == nil || len(*data) == 0:
		return nil, safef("there is no contract at that address")
	case len(*data) != count*size:
		return nil, safef("the contract is not an AggregatorV3 feed")
	}
	words := make([]*big.Int, count)
	for i := range words {
		if words[i] = new(big.Int).SetBytes((*data)[i*size:][:size]); words[i].Bit(8*size-1) == 1 {
			words[i].Sub(words[i], new(big.Int).Lsh(big.NewInt(1), uint(8*size)))
		}
	}
	return words, nil
}

// gasPrice returns the wei that one unit of gas costs now: the base fee and a tip.
func (n node) gasPrice(ctx context.Context, minTipGwei decimal.Decimal) (decimal.Decimal, error) {
	head, err := jsonrpc.Call[struct {
		BaseFee *jsonrpc.Quantity `json:"baseFeePerGas"`
	}](ctx, n.Client, "eth_getBlockByNumber", "latest", false)
	if err != nil {
		return decimal.Zero, err
	}
	tip, err := jsonrpc.Call[jsonrpc.Quantity](ctx, n.Client, "eth_maxPriorityFeePerGas")
	if err != nil {
		return decimal.Zero, err
	} else if head == nil || head.BaseFee == nil || tip == nil {
		return decimal.Zero, safef("the node gives no EIP-1559 fees")
	}
	least := minTipGwei.Shift(9)
	return decimal.NewFromUint64(uint64(*head.BaseFee)).Add(decimal.Max(decimal.NewFromUint64(uint64(*tip)), least)), nil
}

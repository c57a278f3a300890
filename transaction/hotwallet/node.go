package hotwallet

import (
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/jsonrpc"
)

// node asks a JSON-RPC endpoint about one sender and one token.
type node struct {
	client        *jsonrpc.Client
	timeout       time.Duration
	sender, token jsonrpc.Address

	// chainID is zero until the node has named its chain and the token's decimals.
	chainID atomic.Uint64
	// storedDomain is the record's Domain, once this process has read it.
	storedDomain atomic.Pointer[jsonrpc.Word]
	ancestry     ancestry
}

// ask makes a request whose result is never null.
func ask[T any](ctx context.Context, n *node, method string, params ...any) (T, error) {
	ctx, cancel := context.WithTimeout(ctx, n.timeout)
	defer cancel()
	return jsonrpc.Need[T](ctx, n.client, method, params...)
}

func (n *node) block(ctx context.Context, tag string) (jsonrpc.Block, error) {
	ctx, cancel := context.WithTimeout(ctx, n.timeout)
	defer cancel()
	return n.client.Block(ctx, tag)
}

// at names a block by its height. Unlike "latest", a height makes a lagging node
// refuse the request, and keeps the answers of several nodes consistent.
func at(height uint64) string { return jsonrpc.Quantity(height).String() }

// nonce returns how many transactions the sender has made by a block.
func (n *node) nonce(ctx context.Context, block string) (uint64, error) {
	count, err := ask[jsonrpc.Quantity](ctx, n, "eth_getTransactionCount", n.sender, block)
	return uint64(count), err
}

func (n *node) broadcast(ctx context.Context, raw jsonrpc.Data) error {
	_, err := ask[jsonrpc.Word](ctx, n, "eth_sendRawTransaction", raw)
	return err
}

// message is a call that is not signed.
type message struct {
	From jsonrpc.Address `json:"from"`
	To   jsonrpc.Address `json:"to"`
	Data jsonrpc.Data    `json:"data"`
}

var errNoAnswer = errors.New("the token gave no answer: check the Token setting")

// read calls one of the token's views that returns a number.
func (n *node) read(ctx context.Context, block, function string, arguments ...jsonrpc.Word) (decimal.Decimal, error) {
	answer, err := ask[jsonrpc.Data](ctx, n, "eth_call", message{n.sender, n.token, append(selector(function), words(arguments...)...)}, block)
	if jsonrpc.ClassOf(err) == jsonrpc.Reverted || err == nil && len(answer) != wordSize {
		err = errNoAnswer
	}
	if err != nil {
		return decimal.Zero, fmt.Errorf("%s: %w", function, err)
	}
	return integer(answer), nil
}

// flag reads a switch. A token that lacks the switch has it off.
func (n *node) flag(ctx context.Context, block, function string, arguments ...jsonrpc.Word) (bool, error) {
	on, err := n.read(ctx, block, function, arguments...)
	if errors.Is(err, errNoAnswer) {
		return false, nil
	}
	return !on.IsZero(), err
}

func (n *node) blocked(ctx context.Context, block string, address jsonrpc.Address) (bool, error) {
	return n.flag(ctx, block, "isBlacklisted(address)", address.Word())
}

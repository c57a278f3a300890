// Package modelchain is an Ethereum-like chain in memory, with one sender and one
// token, behind JSON-RPC. A test decides when it mines, reorganises and lies.
// It shares no code with the hot wallet, whose transactions it decodes and runs.
package modelchain

import (
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"
)

// The chain's fixed facts. Addresses are in lower case.
const (
	ChainID = 137
	Token   = "0x00000000000000000000000000000000000c0111"
	Gwei    = int64(1e9)
	// FinalityLag is how far the finalized block is behind the latest.
	FinalityLag = 2
	// TransferGas is what a transfer uses, whether or not it reverts.
	TransferGas = 50_000
)

// State is the chain after a block. Tokens are in millionths, and the rest in wei.
type State struct {
	Nonce   uint64
	Wei     int64
	BaseFee int64
	Tokens  map[string]int64
	Paused  bool
	Blocked map[string]bool
	// Broken makes transfers revert for a reason that no view shows, and Silent
	// makes them succeed without moving anything.
	Broken, Silent bool
}

type block struct {
	height       uint64
	hash, parent string
	time         time.Time
	change       func(*State)
	state        State
	receipts     []Receipt
}

// Receipt is a mined transaction.
type Receipt struct {
	*Tx
	Height         uint64
	Reverted, Paid bool
	GasUsed, Price int64
}

// Chain is safe for concurrent use.
type Chain struct {
	sender string
	now    func() time.Time

	mu     sync.Mutex
	blocks []*block
	byHash map[string]*block
	pool   map[uint64]*Tx
	heard  []*Tx
	calls  map[string]int
	node   Node
}

// Node holds the settings of the node in front of the chain.
type Node struct {
	// MinTip is the lowest tip that the pool takes, and Bump is by how many
	// percent a replacement must raise both fees.
	MinTip, Bump int64
	// Pruned drops the state of all but the latest 16 blocks.
	Pruned bool
	// LogRange, unless zero, is the most blocks that one request for logs may span.
	LogRange uint64
}

// New returns a chain on which the sender has 1,000,000 tokens and 5 coins.
func New(sender string, now func() time.Time) *Chain {
	c := &Chain{sender: sender, now: now, byHash: map[string]*block{}, pool: map[uint64]*Tx{}, calls: map[string]int{}, node: Node{Bump: 10}}
	c.add(&block{state: State{Wei: 5e18, BaseFee: 10 * Gwei, Tokens: map[string]int64{sender: 1e12}, Blocked: map[string]bool{}}})
	c.Mine(FinalityLag)
	return c
}

func (c *Chain) lock() (unlock func()) {
	c.mu.Lock()
	return c.mu.Unlock
}

func (c *Chain) head() *block { return c.blocks[len(c.blocks)-1] }

func (c *Chain) add(b *block) {
	b.hash, b.time = fmt.Sprintf("0x%064x", len(c.byHash)+1), c.now()
	c.blocks, c.byHash[b.hash] = append(c.blocks, b), b
}

// extend adds a block, with what the pool has for it if full is set.
func (c *Chain) extend(change func(*State), full bool) {
	parent := c.head()
	b := &block{height: parent.height + 1, parent: parent.hash, change: change, state: parent.state}
	if change != nil || full && len(c.pool) > 0 {
		b.state.Tokens, b.state.Blocked = maps.Clone(b.state.Tokens), maps.Clone(b.state.Blocked)
	}
	if change != nil {
		change(&b.state)
	}
	for s := &b.state; full; {
		tx := c.pool[s.Nonce]
		if tx == nil || tx.Cap < s.BaseFee || tx.Gas*tx.Cap > s.Wei {
			break
		}
		delete(c.pool, tx.Nonce)
		b.receipts = append(b.receipts, c.run(s, tx, b.height))
	}
	c.add(b)
}

// Mine adds blocks, with every transaction in the pool that can be mined.
func (c *Chain) Mine(blocks int) {
	defer c.lock()()
	for range blocks {
		c.extend(nil, true)
	}
}

// Change adds a block that holds only a change by somebody else.
func (c *Chain) Change(change func(*State)) {
	defer c.lock()()
	c.extend(change, false)
}

// Configure changes the node's settings.
func (c *Chain) Configure(change func(*Node)) {
	defer c.lock()()
	change(&c.node)
}

// Reorganise replaces the latest blocks, at most FinalityLag of them, with blocks
// that keep the changes and lose the sender's transactions.
func (c *Chain) Reorganise(depth int) {
	defer c.lock()()
	keep := len(c.blocks) - min(depth, FinalityLag)
	undone := c.blocks[keep:]
	c.blocks = slices.Clone(c.blocks[:keep])
	for _, b := range undone {
		c.extend(b.change, false)
	}
}

// Drop empties the pool.
func (c *Chain) Drop() {
	defer c.lock()()
	clear(c.pool)
}

// Inject puts a transaction in the pool in place of any other with its nonce, as
// a block's producer may have kept one that the node has dropped or replaced.
func (c *Chain) Inject(tx *Tx) {
	defer c.lock()()
	if tx.Nonce >= c.head().state.Nonce {
		c.pool[tx.Nonce] = tx
	}
}

// State returns the latest state, which the caller must not change.
func (c *Chain) State() State {
	defer c.lock()()
	return c.head().state
}

// Heard returns every transaction that was broadcast, even if it was refused, in
// order and with repeats.
func (c *Chain) Heard() []*Tx {
	defer c.lock()()
	return slices.Clip(c.heard)
}

// Receipts returns the canonical receipts, and the height of the finalized block.
func (c *Chain) Receipts() (receipts []Receipt, finalized uint64) {
	defer c.lock()()
	for _, b := range c.blocks {
		receipts = append(receipts, b.receipts...)
	}
	return receipts, c.head().height - FinalityLag
}

// Calls returns how often each method was called, and starts counting anew.
func (c *Chain) Calls() map[string]int {
	defer c.lock()()
	calls := c.calls
	c.calls = map[string]int{}
	return calls
}

// View is the chain as a node saw it before it fell behind. Nil is the present.
type View []*block

// View returns the chain without its latest blocks.
func (c *Chain) View(behind int) View {
	defer c.lock()()
	return slices.Clip(c.blocks[:max(len(c.blocks)-behind, FinalityLag+1)])
}

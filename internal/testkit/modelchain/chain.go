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
	// FinalityLag is how far the finalized block is behind the latest, at the least.
	FinalityLag = 2
	// TransferGas is what a transfer uses, and authorizedGas one with an authorization.
	TransferGas   = 50_000
	authorizedGas = 89_000

	stranger = "0x000000000000000000000000000000000057a4e4"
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
	// Authorizations gives the token EIP-3009. Used has the sender's nonces that it
	// has taken, and Version is part of its EIP-712 domain.
	Authorizations bool
	Used           map[string]bool
	Version        int
	// DataGas is what a rollup adds to each transaction's gas for its data.
	DataGas int64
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
	Height                    uint64
	Time                      time.Time
	Reverted, Paid, Cancelled bool
	// Carried says that a stranger sent it.
	Carried        bool
	GasUsed, Price int64
}

// Chain is safe for concurrent use.
type Chain struct {
	sender string
	now    func() time.Time

	mu        sync.Mutex
	blocks    []*block
	byHash    map[string]*block
	pool      map[uint64]*Tx
	heard     []*Tx
	simulated []*Tx
	calls     map[string]int
	node      Node
	// served counts the requests in one second.
	second time.Time
	served int
}

// New returns a chain on which the sender has 1,000,000 tokens and 5 coins.
func New(sender string, now func() time.Time) *Chain {
	c := &Chain{sender: sender, now: now, byHash: map[string]*block{}, pool: map[uint64]*Tx{}, calls: map[string]int{}, node: Node{Bump: 10}}
	c.add(&block{time: now(), state: State{
		Wei: 5e18, BaseFee: 10 * Gwei, Tokens: map[string]int64{sender: 1e12}, Blocked: map[string]bool{}, Used: map[string]bool{},
	}})
	c.Mine(FinalityLag)
	return c
}

func (c *Chain) lock() (unlock func()) {
	c.mu.Lock()
	return c.mu.Unlock
}

func (c *Chain) head() *block { return c.blocks[len(c.blocks)-1] }

func (c *Chain) add(b *block) {
	b.hash = fmt.Sprintf("0x%064x", len(c.byHash)+1)
	c.blocks, c.byHash[b.hash] = append(c.blocks, b), b
}

// extend adds a block, with what the pool has for it if full is set.
func (c *Chain) extend(change func(*State), full bool) {
	parent := c.head()
	b := &block{height: parent.height + 1, parent: parent.hash, time: c.now(), change: change, state: parent.state}
	if change != nil || full && len(c.pool) > 0 {
		b.state.Tokens, b.state.Blocked, b.state.Used = maps.Clone(b.state.Tokens), maps.Clone(b.state.Blocked), maps.Clone(b.state.Used)
	}
	if change != nil {
		change(&b.state)
	}
	for s := &b.state; full; {
		tx := c.pool[s.Nonce]
		if tx == nil || tx.Cap < s.BaseFee || tx.Gas*tx.Cap > s.Wei || tx.Gas < s.DataGas+21_000 {
			break
		}
		delete(c.pool, tx.Nonce)
		receipt := c.run(b, tx)
		s.Nonce, s.Wei, b.receipts = s.Nonce+1, s.Wei-receipt.GasUsed*receipt.Price, append(b.receipts, receipt)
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

// Rewrite changes the state of every block so far, as if it had always been so.
func (c *Chain) Rewrite(change func(*State)) {
	defer c.lock()()
	for _, b := range c.blocks {
		change(&b.state)
	}
}

// Carry adds a block in which a stranger submits the authorization in a
// transaction, and returns the stranger's hash.
func (c *Chain) Carry(tx *Tx) string {
	defer c.lock()()
	c.extend(func(*State) {}, false)
	b := c.head()
	receipt := c.run(b, &Tx{Hash: "0x5" + b.hash[3:], To: tx.To, Input: tx.Input, Gas: 1e9})
	receipt.Carried = true
	b.receipts = append(b.receipts, receipt)
	return receipt.Hash
}

// Simulated returns the authorizations that the node was asked to try.
func (c *Chain) Simulated() []*Tx {
	defer c.lock()()
	return slices.Clip(c.simulated)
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
	return receipts, c.finalized(c.blocks)
}

// Usable reports whether a transaction has an authorization that the token could still
// take, if every block after the finalized one were replaced.
func (c *Chain) Usable(tx *Tx) bool {
	defer c.lock()()
	b, call := c.blocks[c.finalized(c.blocks)], tx.Call()
	return call.ValidBefore > b.time.Unix() && !b.state.Used[call.Nonce]
}

func (c *Chain) finalized(v View) uint64 {
	head := uint64(len(v) - 1)
	return head - min(max(c.node.Finality, FinalityLag), head)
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

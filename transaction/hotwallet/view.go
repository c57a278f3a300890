package hotwallet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/write"
)

// viewLifetime is how long a view may be relied on.
const viewLifetime = time.Minute

// view is the key's account at one block.
type view struct {
	At      time.Time `json:"at"`
	ChainID uint64    `json:"chainId"`
	Height  uint64    `json:"height"`
	// Time is the block's own, and At is when it was read.
	Time time.Time `json:"time"`
	// Mined counts the key's transactions up to that block, and Pending adds
	// those in the node's pool.
	Mined   uint64 `json:"mined"`
	Pending uint64 `json:"pending"`
	// Tokens is in whole tokens. Wei, BaseFee and Tip are in wei.
	Tokens  decimal.Decimal `json:"tokens"`
	Wei     decimal.Decimal `json:"wei"`
	BaseFee decimal.Decimal `json:"baseFee"`
	Tip     decimal.Decimal `json:"tip"`
	Paused  bool            `json:"paused,omitempty"`
	Blocked bool            `json:"blocked,omitempty"`

	// domain goes into the record's Domain.
	domain *jsonrpc.Word
}

// fresh reports whether the record has a view that may be relied on.
func (r *record) fresh(now time.Time) bool {
	return r.View != nil && r.Domain != nil && now.Sub(r.View.At).Abs() < viewLifetime
}

// readView reads a view at the node's latest block.
func (w *Wallet) readView(ctx context.Context) (_ *view, err error) {
	defer func() { err = jsonrpc.Safe(err) }()
	now := w.core.Now()
	head, err := w.node.block(ctx, "latest")
	switch {
	case err != nil:
		return nil, err
	case head.BaseFee == nil:
		return nil, errors.New("the chain has no base fee, so it takes no EIP-1559 transactions")
	case now.Sub(head.Time) > w.config.MaxBlockAge:
		return nil, fmt.Errorf("the node's latest block is older than %v, or this machine's clock is fast", w.config.MaxBlockAge)
	}
	v := &view{At: now, Height: head.Height, Time: head.Time, BaseFee: head.BaseFee.Decimal}
	// Behind one URL, some nodes are often a block or two behind the others.
	const slack = 2
	if err = w.fill(ctx, v); jsonrpc.Refused(err) && v.Height > slack {
		v.Height -= slack
		err = w.fill(ctx, v)
	}
	return v, err
}

func (w *Wallet) fill(ctx context.Context, v *view) (err error) {
	n, block := w.node, at(v.Height)
	var wei, tip jsonrpc.Big
	for _, step := range []func(){
		func() { v.ChainID, err = w.identify(ctx, block) },
		func() { v.domain, err = n.knownDomain(ctx, block) },
		func() { v.Mined, err = n.nonce(ctx, block) },
		func() { v.Pending, err = n.nonce(ctx, "pending") },
		func() { v.Tokens, err = n.read(ctx, block, "balanceOf(address)", n.sender.Word()) },
		func() { v.Paused, err = n.flag(ctx, block, "paused()") },
		func() { v.Blocked, err = n.blocked(ctx, block, n.sender) },
		func() { wei, err = ask[jsonrpc.Big](ctx, n, "eth_getBalance", n.sender, block) },
		func() { tip, err = ask[jsonrpc.Big](ctx, n, "eth_maxPriorityFeePerGas") },
	} {
		if step(); err != nil {
			return err
		}
	}
	v.Pending = max(v.Pending, v.Mined)
	v.Tokens, v.Wei, v.Tip = v.Tokens.Shift(-w.config.Asset.Decimals), wei.Decimal, tip.Decimal
	return nil
}

// identify checks, once, that the chain and the token are the configured ones.
func (w *Wallet) identify(ctx context.Context, block string) (chainID uint64, err error) {
	if chainID = w.node.chainID.Load(); chainID != 0 {
		return chainID, nil
	}
	served, err := ask[jsonrpc.Quantity](ctx, w.node, "eth_chainId")
	if err != nil {
		return 0, err
	}
	if chainID = uint64(served); w.config.ChainID != 0 && chainID != w.config.ChainID {
		return 0, fmt.Errorf("the node serves chain %d, not %d", chainID, w.config.ChainID)
	}
	decimals, err := w.node.read(ctx, block, "decimals()")
	if err != nil {
		return 0, err
	}
	if want := w.config.Asset.Decimals; !decimals.Equal(decimal.NewFromInt32(want)) {
		return 0, fmt.Errorf("the token has %v decimals, not %d", decimals, want)
	}
	w.node.chainID.Store(chainID)
	return chainID, nil
}

// observe takes a view into the record, unless the record has a later one. The
// view must have been read before the record: otherwise a transfer that another
// process sent in between would look like a stranger's.
func (w *Wallet) observe(u *write.Unit, r *record, v *view) error {
	switch {
	case r.View != nil && r.View.ChainID != v.ChainID:
		return jsonrpc.Safe(fmt.Errorf("the node serves chain %d, and the wallet's records are of chain %d", v.ChainID, r.View.ChainID))
	case r.fresh(u.Now) && v.Height < r.View.Height:
	case v.Mined < max(r.Settled, w.config.FirstNonce):
		return jsonrpc.Safe(fmt.Errorf("the node is behind: it shows %d of the key's %d final transactions", v.Mined, max(r.Settled, w.config.FirstNonce)))
	default:
		r.View, r.Domain = v, cmp.Or(r.Domain, v.domain)
		r.skipTo(w.config.FirstNonce)
	}
	r.noteNonces(u, v.Pending)
	return nil
}

// current returns the record with a fresh view, and asks the node only if the
// stored view is stale. With keep, it also stores a view that it has read.
func (w *Wallet) current(ctx context.Context, keep bool) (*record, error) {
	r, err := write.Read(ctx, w.core, w.load)
	if err != nil || r.fresh(w.core.Now()) {
		return r, err
	}
	return w.refresh(ctx, keep)
}

// refresh is current for a caller that wants the node's word in any case.
func (w *Wallet) refresh(ctx context.Context, keep bool) (*record, error) {
	v, err := w.readView(ctx)
	if err != nil {
		return nil, check.Unavailable(err)
	}
	observe := func(u *write.Unit, r *record) error {
		if err := w.observe(u, r, v); err != nil {
			return check.Unavailable(err)
		}
		return nil
	}
	if keep {
		return w.update(ctx, "hotwallet.observe", observe)
	}
	return w.dryRun(ctx, observe)
}

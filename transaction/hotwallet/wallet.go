// Package hotwallet pays an ERC-20 token out from one key, exactly once for each
// delivery. Its [Wallet] is a [transaction.Deliverer], and also a [retail.Policy]
// that declines cash which the wallet could not deliver.
//
// The wallet keeps its state in the core's store, so any number of processes may
// share the key. Nothing else may send from that key: a transaction that the
// wallet did not record halts it until an operator resumes it.
//
// The package has run against a local development node only, and has not carried
// real money.
package hotwallet

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/books"
	"github.com/onramp/onramp/internal/check"
	"github.com/onramp/onramp/internal/ids"
	"github.com/onramp/onramp/internal/jsonrpc"
	"github.com/onramp/onramp/internal/kernel"
	"github.com/onramp/onramp/internal/port"
	"github.com/onramp/onramp/internal/write"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/transaction"
)

// Wallet sends one token from one key. It is safe for concurrent use.
type Wallet struct {
	core   *kernel.Core
	config Config
	id     string
	node   *node
	// turn lets one goroutine at a time rewrite the wallet's record. It only
	// saves conflicts, each of which would waste a signature.
	turn chan struct{}
	// remindAt is when remind next has to read the record, in Unix milliseconds.
	remindAt atomic.Int64
}

var (
	_ transaction.Deliverer = (*Wallet)(nil)
	_ transaction.Finder    = (*Wallet)(nil)
	_ transaction.Canceller = (*Wallet)(nil)
	_ retail.Policy         = (*Wallet)(nil)
	_ retail.Wallets        = (*Wallet)(nil)
)

// New adds a wallet and its worker to a core, or returns an error that lists
// every bad setting. It does not contact the node.
func New(core *onramp.Core, config Config) (*Wallet, error) {
	inside, err := write.Core(core)
	config = config.withDefaults()
	if err := errors.Join(err, config.check()); err != nil {
		return nil, err
	}
	w := &Wallet{core: inside, config: config, turn: make(chan struct{}, 1), node: &node{
		client:  jsonrpc.New(config.URL, config.HTTPClient, 0),
		timeout: inside.ProviderTimeout() / 2,
		sender:  addressOf(config.Signer.Address()),
		token:   addressOf(config.Token),
	}}
	w.config.URL = "" // it often holds an API key, which printing the wallet must not show
	w.id = ids.Wallet.Derive(config.Asset.Network, w.node.sender.String())
	if !inside.Provide(w.id, w) {
		return nil, check.Invalid("core", "already has a wallet for this key and network")
	}
	write.Work[record](inside, kernel.Lane{Owner: w.id}, w.poll)
	books.Keep[payout](inside)
	write.QueueByMark(inside, onramp.QueueWalletAlerts)
	kernel.Register(inside, kernel.Chore(w.remind))
	return w, nil
}

func (w *Wallet) usable(ctx context.Context) error {
	if w == nil || w.core == nil {
		return check.Invalid("wallet", "must come from hotwallet.New")
	}
	return check.That(ctx != nil, "ctx", "is required")
}

// wake has the transaction service call Deliver again for a payout. One that has
// lost its nonce is no longer accepted, so it may be screened again.
func (w *Wallet) wake(u *write.Unit, p *payout) error {
	transactions, _ := port.NeedTransactions(w.core)
	switch {
	case transactions == nil || p.TransactionID == "":
		return nil
	case p.accepted():
		return w.unlessDamaged(transactions.Wake(u, p.TransactionID))
	}
	return w.unlessDamaged(transactions.Reopen(u, p.TransactionID))
}

// unlessDamaged passes over an unreadable record, and has the worker report it.
// All payouts share a commit, so one such record would otherwise stop them all.
func (w *Wallet) unlessDamaged(err error) error {
	if w.core.NoteUnreadable(err) {
		return nil
	}
	return err
}

// Package hotwallet pays an ERC-20 token out from one key, exactly once for each
// delivery. Its [Wallet] is a [transaction.Deliverer], and also a [retail.Policy]
// that declines cash which the wallet could not deliver.
//
// A token that has EIP-3009, as USDC does, is sent with an authorization whose
// nonce comes from the delivery key, so the token itself refuses a second payment.
//
// The wallet keeps its state in the core's store, so any number of processes may
// share the key. Nothing else may send from that key: a transaction that the
// wallet did not record halts it until an operator resumes it.
//
// The package has run against a local development node only, and has not carried
// real money.
package hotwallet

import (
	"cmp"
	"context"
	"errors"
	"sync/atomic"
	"time"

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
	core     *kernel.Core
	config   Config
	id       string
	node     *node
	commands write.Commands[*record, string, Status]
	// turn lets one goroutine at a time rewrite the wallet's record. It only
	// saves conflicts, each of which would waste a signature.
	turn chan struct{}
	// idleCheckAt is when scheduleIdlePoll next has to read the record, in Unix milliseconds.
	idleCheckAt atomic.Int64
	// warmAt is one above the next nonce as this process first saw it: see warm.
	warmAt atomic.Pointer[uint64]
}

var (
	_ transaction.Deliverer = (*Wallet)(nil)
	_ transaction.Finder    = (*Wallet)(nil)
	_ transaction.Canceller = (*Wallet)(nil)
	_ transaction.Namer     = (*Wallet)(nil)
	_ retail.Policy         = (*Wallet)(nil)
	_ retail.Wallets        = (*Wallet)(nil)
)

// walletKey keeps a core from having two wallets for one key.
type walletKey string

// New adds a wallet and its worker to a core, or returns an error that lists
// every bad setting. It does not contact the node.
func New(core *onramp.Core, config Config) (*Wallet, error) {
	inside, err := write.Core(core)
	config = config.withDefaults()
	if err := errors.Join(err, config.check(inside)); err != nil {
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
	if !kernel.First(inside, walletKey(w.id)) {
		return nil, check.Invalid("core", "already has a wallet for this key and network")
	}
	w.commands = write.NewCommands(inside, permit, func(r *record, _ time.Time) Status { return r.status() })
	write.Work[record](inside, kernel.Lane{Owner: w.id}, w.poll)
	books.Keep[transfer](inside)
	books.Declare(inside, books.Names{Chains: []string{config.Asset.Network}, Assets: []string{config.Asset.Code, config.GasAsset}})
	write.QueueByMark(inside, onramp.QueueWalletAlerts)
	kernel.Register(inside, w)
	kernel.Register(inside, kernel.Chore(w.scheduleIdlePoll))
	return w, nil
}

// All returns every wallet on this one's core, in the order in which they were
// made. The API and the console need only one of them to show them all.
func (w *Wallet) All() []*Wallet {
	if w.core == nil {
		return nil
	}
	return kernel.Registered[*Wallet](w.core)
}

// Find returns the wallet on this one's core that has an id, or this one for "".
func (w *Wallet) Find(id string) (*Wallet, error) {
	for _, other := range w.All() {
		if other.id == cmp.Or(id, w.id) {
			return other, nil
		}
	}
	return nil, check.Refuse(onramp.ErrNotFound, "walletId", "no such wallet")
}

// DelivererName names the wallet by its chain and its address, such as
// "hotwallet:polygon:0x17c5…".
func (w *Wallet) DelivererName() string {
	if w == nil || w.node == nil {
		return ""
	}
	return "hotwallet:" + w.config.Asset.Network + ":" + w.node.sender.String()
}

func (w *Wallet) usable(ctx context.Context) error {
	if w == nil || w.core == nil {
		return check.Invalid("wallet", "must come from hotwallet.New")
	}
	return check.That(ctx != nil, "ctx", "is required")
}

// wake has Deliver called again for a transfer. One that has nothing in flight any
// more is no longer accepted, so it may be screened again.
func (w *Wallet) wake(u *write.Unit, t *transfer) error {
	transactions, _ := port.NeedTransactions(w.core)
	switch {
	case transactions == nil || t.Caller == "":
		return nil
	case t.accepted():
		return w.unlessDamaged(transactions.Wake(u, t.Caller))
	}
	return w.unlessDamaged(transactions.Reopen(u, t.Caller))
}

// unlessDamaged passes over an unreadable record, and has the worker report it.
// All transfers share a commit, so one such record would otherwise stop them all.
func (w *Wallet) unlessDamaged(err error) error {
	if w.core.NoteUnreadable(err) {
		return nil
	}
	return err
}

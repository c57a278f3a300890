package hotwallet_test

import (
	"bytes"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/retail"
	"github.com/onramp/onramp/sandbox"
	"github.com/onramp/onramp/store"
	"github.com/onramp/onramp/transaction"
	"github.com/onramp/onramp/transaction/hotwallet"
)

type (
	request = modelchain.Request
	state   = modelchain.State
	config  = wallethost.Config
)

const (
	poll   = 3 * time.Second
	idle   = 50 * time.Second
	sender = wallethost.Sender
	gwei   = modelchain.Gwei
)

// rig is a host on a model chain, whose time passes only when the test says so.
type rig struct {
	*wallethost.Host
	t      *testing.T
	ctx    context.Context
	clock  *sandbox.Clock
	chain  *modelchain.Chain
	store  *wallethost.Store
	config config
	log    bytes.Buffer
	// authorizes says that the token has EIP-3009, and cold that a process starts as a real one does.
	authorizes, cold bool

	// node and commit, unless nil, stand between the host and the chain or the store.
	node   func(request) (any, error)
	commit func(writes []store.Write, commit func() error) error

	payments map[int]retail.DepositParams
	ids      map[int]string
}

// newRig gives the token EIP-3009 if the name of the test speaks of authorizations.
func newRig(t *testing.T, edits ...func(*config)) *rig {
	t.Helper()
	r := &rig{
		t: t, ctx: t.Context(), clock: sandbox.NewClock(time.Date(2026, 1, 1, 12, 0, 0, 0, time.UTC)), store: wallethost.NewStore(),
		payments: map[int]retail.DepositParams{}, ids: map[int]string{},
	}
	r.chain = modelchain.New(sender, r.clock.Now)
	if r.authorizes = strings.Contains(t.Name(), "Authoriz"); r.authorizes {
		r.chain.Change(func(s *state) { s.Authorizations = true })
	}
	r.config.Core = onramp.Config{Clock: r.clock, Concurrency: 1, Logger: slog.New(slog.NewTextHandler(&r.log, nil)), Store: wallethost.Faulty{
		Store: r.store, Around: func(_ context.Context, writes []store.Write, commit func() error) error {
			if r.commit == nil {
				return commit()
			}
			return r.commit(writes, commit)
		},
	}}
	r.config.Wallet = hotwallet.Config{URL: modelchain.URL, Token: modelchain.Token, HTTPClient: modelchain.Client(func(_ context.Context, q request) (any, error) {
		if r.node == nil {
			return r.answer(q)
		}
		return r.node(q)
	})}
	r.config.Wallet.MaxBlockAge = 1000 * time.Hour // so that time can pass without blocks
	for _, edit := range edits {
		edit(&r.config)
	}
	r.Host = r.process()
	return r
}

// process returns another host on the same store and chain.
func (r *rig) process() *wallethost.Host {
	host := flowtest.Must(wallethost.New(r.config))(r.t)
	if !r.cold {
		host.Wallet.SkipWarmUp()
	}
	return host
}

func (r *rig) answer(q request) (any, error) { return r.chain.Answer(nil, q) }

// on has the node answer one method differently.
func (r *rig) on(method string, answer func(request) (any, error)) {
	r.node = func(q request) (any, error) {
		if q.Method == method {
			return answer(q)
		}
		return r.answer(q)
	}
}

// lag has the node answer from a view of the past.
func (r *rig) lag(view modelchain.View) {
	r.node = func(q request) (any, error) { return r.chain.Answer(view, q) }
}

func (r *rig) order(purchases ...int) {
	r.t.Helper()
	for _, n := range purchases {
		if _, ok := r.payments[n]; !ok {
			r.payments[n] = flowtest.Must(r.Order(r.ctx, n))(r.t)
		}
	}
}

// take reports the cash of purchases, and leaves their delivery to the worker.
func (r *rig) take(purchases ...int) {
	r.t.Helper()
	r.order(purchases...)
	for _, n := range purchases {
		r.clock.Advance(time.Millisecond)
		r.ids[n] = flowtest.Must(r.Till.Deposit(r.ctx, r.payments[n]))(r.t).TransactionID
	}
}

func (r *rig) buy(purchases ...int) {
	r.t.Helper()
	r.take(purchases...)
	r.wait(0)
}

// wait passes time without a block. Work may fail only while the store does.
func (r *rig) wait(d time.Duration) {
	r.t.Helper()
	r.clock.Advance(d)
	if err := r.Core.RunDue(r.ctx); err != nil && r.commit == nil {
		r.t.Fatal(err)
	}
}

// run passes time with a block and a poll every three seconds.
func (r *rig) run(d time.Duration) {
	r.t.Helper()
	for range d / poll {
		r.chain.Mine(1)
		r.wait(poll)
	}
}

// lapse lets every authorization that has been signed expire, for good.
func (r *rig) lapse() {
	r.t.Helper()
	if r.authorizes {
		r.clock.Advance(10 * time.Minute)
		r.finalize()
	}
}

// finalize mines what is in the pool, makes it final, and polls once.
func (r *rig) finalize() {
	r.t.Helper()
	r.chain.Mine(1 + modelchain.FinalityLag)
	r.wait(poll)
}

func (r *rig) transaction(n int) transaction.Transaction {
	r.t.Helper()
	return flowtest.Must(r.Transactions.Get(r.ctx, r.ids[n]))(r.t)
}

func (r *rig) status() hotwallet.Status {
	r.t.Helper()
	return flowtest.Must(r.Wallet.Status(r.ctx))(r.t)
}

// expect checks each purchase's status, and how many times the chain has paid it.
func (r *rig) expect(status string, times int64, purchases ...int) {
	r.t.Helper()
	for _, n := range purchases {
		tx := r.transaction(n)
		got := strings.TrimPrefix(string(tx.SubStatus), string(tx.Status)+".")
		if got == "" {
			got = string(tx.Status)
		}
		flowtest.Equal(r.t, fmt.Sprintf("status of purchase %d (%s)", n, tx.LastError), got, status)
		flowtest.Equal(r.t, fmt.Sprint("tokens of purchase ", n), r.chain.State().Tokens[wallethost.Recipient(n)], times*wallethost.Amount(n).Shift(6).IntPart())
	}
}

// paid checks that each purchase was paid once, and names the hash that paid it.
func (r *rig) paid(purchases ...int) {
	r.t.Helper()
	r.expect("completed", 1, purchases...)
	receipts, _ := r.chain.Receipts()
	for _, n := range purchases {
		if !slices.ContainsFunc(receipts, func(receipt modelchain.Receipt) bool {
			to, _, _ := receipt.Transfer()
			return receipt.Paid && to == wallethost.Recipient(n) && receipt.Hash == r.transaction(n).Destination.TxHash
		}) {
			r.t.Errorf("purchase %d does not name the hash that paid it", n)
		}
	}
}

func (r *rig) waiting(purchases ...int) {
	r.t.Helper()
	r.expect("fundsPulled", 0, purchases...)
}

// settled repeats a call, with blocks in between, for as long as it answers "pending".
func (r *rig) settled(call func() string) (answer string) {
	r.t.Helper()
	for range 20 {
		if answer = call(); answer != "pending" && answer != string(onramp.ErrOutcomeUnknown) {
			break
		}
		r.finalize()
	}
	return answer
}

func (r *rig) deliver(d transaction.Delivery) func() string {
	return func() string { return said(r.Wallet.Deliver(r.ctx, d)) }
}

func (r *rig) cancel(key string) func() string {
	return func() string { return said(r.Wallet.CancelDelivery(r.ctx, key)) }
}

func (r *rig) reject(n int) func() string {
	return func() string { return flowtest.Fault(r.Transactions.Reject(r.ctx, r.ids[n], flowtest.Operator())) }
}

// troubles checks the wallet's halt and alerts, and its place in the backlog.
func (r *rig) troubles(want string) {
	r.t.Helper()
	status := r.status()
	got := []string{string(status.Halted)}
	for _, alert := range status.Alerts {
		got = append(got, string(alert.Reason))
	}
	flowtest.Equal(r.t, "troubles", strings.TrimSpace(strings.Join(got, " ")), want)
	backlog := flowtest.Must(r.Core.Waiting(r.ctx, onramp.QueueWalletAlerts, 10))(r.t)
	flowtest.Equal(r.t, "is in the backlog", len(backlog) == 1, want != "")
}

// events checks the last parts of the names in the wallet's history.
func (r *rig) events(want string) {
	r.t.Helper()
	var names []string
	for event, err := range r.Core.AllEvents(r.ctx, onramp.EventListParams{ResourceID: r.status().ID}) {
		names = append(names, strings.TrimPrefix(string(flowtest.Must(event, err)(r.t).Name), "wallet."))
	}
	slices.Reverse(names)
	flowtest.Equal(r.t, "events", strings.Join(names, " "), want)
}

// commits counts the store's writes, once it is open.
func (r *rig) commits() int {
	flowtest.Must(0, r.Core.Ready(r.ctx))(r.t)
	return len(r.store.History())
}

// signed returns the distinct transactions that were broadcast.
func (r *rig) signed() (distinct []*modelchain.Tx) {
	for _, tx := range r.chain.Heard() {
		if !slices.ContainsFunc(distinct, func(other *modelchain.Tx) bool { return other.Hash == tx.Hash }) {
			distinct = append(distinct, tx)
		}
	}
	return distinct
}

func delivery(n int) transaction.Delivery {
	return transaction.Delivery{Key: fmt.Sprint("key-", n), Destination: wallethost.Destination(n), Amount: wallethost.Amount(n)}
}

// said shortens an answer to its outcome and failure code, or to its error's code.
func said(result transaction.DeliveryResult, err error) string {
	if err != nil {
		return flowtest.Fault(result, err)
	}
	return strings.TrimSpace(string(result.Outcome) + " " + string(result.Failure.Code))
}

func upTo(n int) (purchases []int) {
	for i := range n {
		purchases = append(purchases, i+1)
	}
	return purchases
}

// flakySigner fails while it is down.
type flakySigner struct {
	hotwallet.Signer
	down bool
}

func (s *flakySigner) use(c *config) {
	s.Signer, _ = hotwallet.NewHexSigner(wallethost.Key)
	c.Wallet.Signer = s
}

func (s *flakySigner) Sign(ctx context.Context, digest [32]byte) ([]byte, error) {
	if s.down {
		return nil, context.DeadlineExceeded
	}
	return s.Signer.Sign(ctx, digest)
}

func signerOf(t *testing.T, key string) hotwallet.Signer {
	t.Helper()
	return flowtest.Must(hotwallet.NewHexSigner(key))(t)
}

func override() onramp.Audit {
	audit := flowtest.Operator()
	audit.Override = true
	return audit
}

package payouts

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/onramp/onramp"
	"github.com/onramp/onramp/internal/testkit/flowtest"
	"github.com/onramp/onramp/internal/testkit/modelchain"
	"github.com/onramp/onramp/internal/testkit/wallethost"
	"github.com/onramp/onramp/transaction"
)

type state = modelchain.State

// mend undoes every disturbance of the chain and the node, except a ban.
func (w *world) mend() {
	banned := w.banned
	w.chain.Change(func(s *state) {
		s.Paused, s.Broken, s.BaseFee, s.Wei, s.Tokens[wallethost.Sender] = false, false, 10*modelchain.Gwei, 5e18, 1e12
		s.DataGas, s.Blocked = 0, map[string]bool{banned: true}
	})
	w.chain.Configure(func(n *modelchain.Node) { n.NoLogs, n.PerSecond = false, 0 })
}

// springTrap makes a payment revert although it has passed its simulation, which
// leaves its authorization usable.
func (w *world) springTrap() {
	heard := w.chain.Heard()
	if w.trap == nil || len(heard) == 0 {
		return
	}
	tx, trap := heard[len(heard)-1], w.trap
	if to, _, ok := tx.Transfer(); ok && tx.Nonce >= w.chain.State().Nonce {
		w.trap = nil
		w.chain.Change(func(s *state) { trap(s, to) })
	}
}

// carry has a stranger submit an authorization that has not been used.
func (w *world) carry() {
	if usable := slices.DeleteFunc(slices.Clone(w.chain.Heard()), func(tx *modelchain.Tx) bool { return !w.chain.Usable(tx) }); len(usable) > 0 {
		w.chain.Carry(usable[w.random.IntN(len(usable))])
	}
}

// disturb does one thing that a chain, a token's issuer or a data centre might.
func (w *world) disturb() {
	n, fee := w.random.IntN(simPurchases), w.random.Int64N(700)*modelchain.Gwei
	switch dice := w.random.IntN(133) - 33; {
	case dice < -29:
		w.trap = func(s *state, to string) { w.banned = cmp.Or(w.banned, to); s.Blocked[to] = true }
	case dice < -25:
		w.trap = func(s *state, _ string) { s.Tokens[wallethost.Sender] = 0 }
	case dice < -15:
		w.carry()
	case dice < -12:
		w.chain.Change(func(s *state) { s.DataGas = int64(n) * 40_000 })
	case dice < -9:
		w.chain.Configure(func(node *modelchain.Node) { node.PerSecond = 4 + n })
	case dice < -6:
		w.chain.Configure(func(node *modelchain.Node) { node.NoLogs = true })
	case dice < -3:
		w.mu.Lock()
		w.skew, w.skewEnds = time.Duration(n%2*48-24)*time.Hour, time.Now().Add(8*time.Second)
		w.mu.Unlock()
	case dice < 0:
		w.restore()
	case dice < 24:
		w.mend()
	case dice < 32:
		w.chain.Drop()
	case dice < 46:
		if heard := w.chain.Heard()[w.ghosts:]; len(heard) > 0 {
			w.chain.Inject(heard[len(heard)-1-w.random.IntN(min(len(heard), 6))])
		}
	case dice < 60:
		w.mu.Lock()
		w.fork = w.chain.View(0)
		w.mu.Unlock()
		w.chain.Reorganise(1 + w.random.IntN(modelchain.FinalityLag))
	case dice < 66:
		w.chain.Change(func(s *state) { s.BaseFee = fee })
	case dice < 70:
		w.chain.Change(func(s *state) { s.Paused = true })
	case dice < 74:
		blocked := wallethost.Recipient(max(w.taken-1, 0))
		w.chain.Change(func(s *state) { s.Blocked[blocked] = true })
	case dice < 77:
		w.chain.Change(func(s *state) { s.Tokens[wallethost.Sender] = int64(n) * 20e6 })
	case dice < 79:
		w.chain.Change(func(s *state) { s.Wei = int64(n) * 1e15 })
	case dice < 81 && w.seed%2 == 0:
		w.audit.allow(&w.audit.broken)
		w.chain.Change(func(s *state) { s.Broken = true })
	case dice < 88:
		w.processes[n%2].kill()
		w.start(n % 2)
	case dice < 95:
		w.hold(max(w.taken-1-n%3, 0))
	case dice < 97:
		w.audit.backUp()
	case dice < 99:
		w.restore()
	case w.seed%2 == 1:
		w.audit.allow(&w.audit.forgot)
		nonce := w.chain.State().Nonce
		hash := fmt.Sprintf("0xf0%062x", w.random.Uint64())
		w.chain.Inject(&modelchain.Tx{Nonce: nonce, Hash: hash, To: wallethost.Sender, Input: "0x", Gas: 21_000, Cap: 800 * modelchain.Gwei})
	}
}

// restore stops every process, restores, and has the network repeat its messages to
// processes whose node is behind: by 20 seconds, or by all of a long outage. A token without EIP-3009 needs the
// runbook's wait first, until the key has nothing in any pool.
func (w *world) restore() {
	w.stopAll()
	defer func() {
		w.restores++
		w.startAll()
		for _, n := range w.random.Perm(w.taken) {
			w.lookUp(n)
			w.report(n)
		}
	}()
	if w.chain.Mine(1); !w.chain.State().Authorizations {
		w.chain.Drop()
		w.ghosts = len(w.chain.Heard())
		w.chain.Mine(modelchain.FinalityLag)
	}
	behind := 10
	if w.random.IntN(2) == 0 {
		time.Sleep(2 * time.Minute)
		w.chain.Mine(300)
		behind = math.MaxInt
	}
	w.mu.Lock()
	w.lagging, w.lagEnds = w.chain.View(behind), time.Now().Add(20*time.Second)
	w.mu.Unlock()
	w.audit.restore()
}

// lookUp asks the wallet about a purchase, as the return of its cash would.
func (w *world) lookUp(n int) {
	w.aside(func(ctx context.Context, h *wallethost.Host) {
		asked := time.Now()
		_, err := h.Wallet.FindDelivery(ctx, w.audit.keyOf(n))
		w.mu.Lock()
		defer w.mu.Unlock()
		if errors.Is(err, onramp.ErrNotFound) && w.skewEnds.Before(asked) { // a wrong clock cannot tell a block's age
			w.audit.checkNotPaidBefore(n, asked.Add(-time.Minute))
		}
	})
}

func purchase(ctx context.Context, h *wallethost.Host, n int) transaction.Transaction {
	page, _ := h.Transactions.List(ctx, transaction.ListParams{CustomerID: fmt.Sprint("customer-", n)})
	if len(page.Data) == 0 {
		return transaction.Transaction{}
	}
	return page.Data[0]
}

// hold puts a purchase under review and tries to reject it, whatever its payout is doing.
func (w *world) hold(n int) {
	w.audit.rejecting(n)
	w.aside(func(ctx context.Context, h *wallethost.Host) {
		id := purchase(ctx, h, n).ID
		_, _ = h.Transactions.Hold(ctx, id, flowtest.Operator())
		_, _ = h.Transactions.Reject(ctx, id, flowtest.Operator())
	})
}

// operate is an operator's round: the reviews and refunds, and then the wallet.
func (w *world) operate() {
	for n := range w.taken {
		tx := purchase(w.t.Context(), w.processes[0].Host, n)
		decide := (*transaction.Service).Approve
		switch {
		case tx.SubStatus == transaction.SubStatusRefundPending:
			decide = (*transaction.Service).CompleteRefund
		case tx.SubStatus != transaction.SubStatusUnderReview:
			continue
		case w.random.IntN(2) == 0:
			w.audit.rejecting(n)
			decide = (*transaction.Service).Reject
		}
		w.aside(func(ctx context.Context, h *wallethost.Host) {
			audit := flowtest.Operator()
			audit.Override = tx.RefundWarning != "" // a restore has forgotten a cancel, but never a refund
			_, _ = decide(h.Transactions, ctx, tx.ID, audit)
		})
	}
	if !w.audit.mayHalt() {
		return // any halt must then end by itself
	}
	w.aside(func(ctx context.Context, h *wallethost.Host) {
		status, _ := h.Wallet.Status(ctx)
		for _, unknown := range status.UnknownTransactions {
			audit := flowtest.Operator()
			if audit.Override = unknown.NeedsOverride && w.audit.mayOverride(unknown.Nonce); unknown.Dismissible {
				_, _ = h.Wallet.Dismiss(ctx, unknown.Nonce, audit)
			}
		}
		if status.Halted != "" {
			_, _ = h.Wallet.Resume(ctx, flowtest.Operator())
		}
	})
}
